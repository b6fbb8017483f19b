"""Whole long sorties as arrays, where a part can be reversed at little cost."""
