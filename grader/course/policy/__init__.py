"""The rules that turn an automatic result into a grade. No file is read here."""
