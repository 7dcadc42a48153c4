"""Computes what the book reports, and returns it as data. Nothing here draws or displays."""
