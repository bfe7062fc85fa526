"""The spreadsheets that an instructor keeps, as people save them."""
