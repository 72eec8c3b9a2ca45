"""Spline-loss GMM (Patton and Timmermann 2007, section 3)."""
