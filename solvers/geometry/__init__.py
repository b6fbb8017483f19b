"""Distances, wind and the ways round zones. They end in minutes, and in tracks to draw."""
