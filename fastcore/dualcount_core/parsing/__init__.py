"""The inner loops of the readers."""
