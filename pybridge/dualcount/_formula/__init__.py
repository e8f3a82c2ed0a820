"""The question and its answer: a Formula, its names, its encoding as clauses, and a Result."""
