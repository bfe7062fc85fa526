"""Why an answer lost points."""
