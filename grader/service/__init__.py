"""`optgrade serve`: uploads are stored, graded in turn and shown, over the same code as `grade`."""
