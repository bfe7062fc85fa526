"""Decides what is true of a formula: it gives a proof's verdict or a witness, or raises `Undecided`.

`function.py` is the way in. Nothing is concluded from samples alone, and every search has a fixed bound.
"""
