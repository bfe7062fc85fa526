"""What every kind of report says, in English and Spanish."""
