"""The compiled engines: from a Formula to its count."""
