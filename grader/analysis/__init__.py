"""Every question about a student's source code, answered from its syntax tree. Nothing is run here."""
