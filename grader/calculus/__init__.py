"""Decides what is true of a formula: it gives a proof's verdict or a witness, or raises `Undecided`.

`function.py` is the way in. Every search has a fixed bound. `docs/examples.md` lists the three steps that are
not proofs.
"""
