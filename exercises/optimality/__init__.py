"""The KKT conditions and constraint qualifications, from values at one point."""
