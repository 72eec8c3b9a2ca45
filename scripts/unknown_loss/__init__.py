"""Patton and Timmermann (2007)."""
