"""Compile once, ask many times: d-DNNF circuits and their files."""
