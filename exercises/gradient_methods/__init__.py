"""Gradient, momentum and coordinate methods."""
