"""The component counter."""
