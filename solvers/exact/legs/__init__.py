"""Bounds from a linear program over legs, for sorties that are too long to price."""
