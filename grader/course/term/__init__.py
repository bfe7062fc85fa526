"""Several assignments together: who is who across them, the weighted totals, and their files."""
