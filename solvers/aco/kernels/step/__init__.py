"""One step of the local search."""
