"""Sets a solver's iterates beside those of the method, its variants, its mistakes and other methods."""
