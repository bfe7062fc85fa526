"""One variable."""
