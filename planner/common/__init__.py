"""Small helpers that any part of the app may use."""
