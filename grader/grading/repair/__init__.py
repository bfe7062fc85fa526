"""Finds the faulty line of wrong work: the small edit after which every case passes."""
