"""The ways to count, and the portfolio that runs several of them in turns."""
