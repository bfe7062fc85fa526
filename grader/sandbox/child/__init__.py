"""What runs in the sandboxed process. Nothing here is trusted once student code has started."""
