"""From a Formula to what a search works on: integer weights, simplified clauses, an order."""
