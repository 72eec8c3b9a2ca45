"""Linex autoregressive conditional duration models (Anatolyev)."""
