"""A scenario as the solvers see it."""
