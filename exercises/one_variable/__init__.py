"""Searches in one variable."""
