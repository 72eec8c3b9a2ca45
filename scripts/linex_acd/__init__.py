"""Anatolyev, Dynamic Modeling under Linear-Exponential Loss."""
