"""Non-smooth and derivative-free methods."""
