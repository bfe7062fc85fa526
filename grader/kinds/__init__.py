"""The kinds of question that an assignment file declares in full, with `kind = "..."`."""
