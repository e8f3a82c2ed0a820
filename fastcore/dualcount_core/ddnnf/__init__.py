"""Compiled circuits: d-DNNFs, their files and their queries."""
