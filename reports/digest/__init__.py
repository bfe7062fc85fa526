"""What a report picks out of the results, whatever its format."""
