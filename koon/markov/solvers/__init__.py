"""Solving any chain whose moves are written out. They know nothing of plants."""
