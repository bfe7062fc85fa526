"""From results to grades: roster, lateness, overrides, similarity and the LMS formats."""
