"""From what students handed in to cells of parsed code."""
