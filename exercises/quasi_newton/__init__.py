"""Quasi-Newton updates and methods."""
