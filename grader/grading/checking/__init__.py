"""Runs the checks on matched iterates, and finds the known mistake that explains a failure."""
