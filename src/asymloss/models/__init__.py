"""Models of the series that is forecast."""
