"""Questions that ask for an example. Each class goes into the handout, and the answers beside it do not."""
