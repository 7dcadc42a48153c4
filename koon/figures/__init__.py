"""Figures, in one style. They need matplotlib."""
