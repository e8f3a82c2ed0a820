"""Checks an SCPOG proof. It imports nothing of the counter but the meter, for limits."""
