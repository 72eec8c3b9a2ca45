"""Reading and downloading data."""
