"""Projections onto convex sets, and separation."""
