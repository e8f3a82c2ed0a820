"""Building gates and encoding them as clauses."""
