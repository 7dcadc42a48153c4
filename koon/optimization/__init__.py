"""Choosing the number of components and the stock."""
