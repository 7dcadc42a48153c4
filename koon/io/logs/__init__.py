"""Logs of work orders, and the parts tables that are fitted to them."""
