"""Building circuits and encoding them as clauses."""
