"""Conjugate directions and conjugate gradients."""
