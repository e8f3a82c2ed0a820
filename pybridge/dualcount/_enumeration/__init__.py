"""Listing models."""
