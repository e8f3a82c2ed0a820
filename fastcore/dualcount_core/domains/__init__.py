"""Reads clauses as constraints between pairs of variables with finite domains."""
