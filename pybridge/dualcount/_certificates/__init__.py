"""SCPOG proofs of a count: writing one, and checking one."""
