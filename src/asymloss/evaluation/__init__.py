"""Tests of forecast optimality."""
