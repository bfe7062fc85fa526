"""Secant updates, and the methods built on them."""
