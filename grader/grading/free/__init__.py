"""Solvers with a signature of their own: finding and calling them, and judging them by where they went."""
