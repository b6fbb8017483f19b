"""Compiled with numba: see `solvers/compiler.py`."""
