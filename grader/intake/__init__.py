"""From what a student handed in to the code that one function needs. Nothing is run here."""
