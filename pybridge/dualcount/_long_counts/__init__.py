"""Counting cube by cube, so that a count can give bounds, be saved, and use many workers."""
