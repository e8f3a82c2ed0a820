"""Simplifications that keep the count."""
