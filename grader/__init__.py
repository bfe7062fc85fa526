"""From an assignment and a pile of uploads to results."""
