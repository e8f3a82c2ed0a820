"""Workers, which run tasks without knowing what those are."""
