"""Draws, in one style. Each function returns a matplotlib figure, and displays nothing."""
