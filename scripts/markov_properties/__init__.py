"""Patton and Timmermann (2006)."""
