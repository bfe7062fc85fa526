"""The files that Moodle and Canvas take back."""
