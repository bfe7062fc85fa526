"""Spreadsheets as people save them: their encodings, headers, numbers and times."""
