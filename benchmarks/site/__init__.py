"""Benchmarks that start a Sortie of their own."""
