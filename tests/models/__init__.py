"""Models with known answers. The tests run small ones, and `make verify` runs large ones."""
