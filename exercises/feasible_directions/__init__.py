"""Methods that stay inside a convex set."""
