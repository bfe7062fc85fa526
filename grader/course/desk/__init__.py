"""The class as a marker sees it: answers by question and by cause, and what is decided about them."""
