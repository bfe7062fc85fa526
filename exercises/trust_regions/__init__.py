"""Trust regions."""
