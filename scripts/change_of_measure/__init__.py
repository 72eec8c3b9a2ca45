"""Patton and Timmermann (2008)."""
