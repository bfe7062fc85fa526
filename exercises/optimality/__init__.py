"""Optimality conditions."""
