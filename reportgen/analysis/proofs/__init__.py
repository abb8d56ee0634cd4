"""Rigorous arguments about a function: bounds, convexity, growth, and interval arithmetic."""
