"""Christoffersen and Diebold (1994)."""
