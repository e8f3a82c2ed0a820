"""Writes an SCPOG proof beside the component search."""
