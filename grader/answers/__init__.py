"""What an exercise returns, and how it is read from whatever form a student chose."""
