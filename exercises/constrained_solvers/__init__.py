"""Solvers for problems with equalities and inequalities."""
