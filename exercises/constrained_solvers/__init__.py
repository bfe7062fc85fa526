"""Constrained solvers."""
