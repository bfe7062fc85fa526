"""Feasible-direction methods."""
