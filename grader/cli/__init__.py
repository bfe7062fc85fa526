"""The optgrade command."""
