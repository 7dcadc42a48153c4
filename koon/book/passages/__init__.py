"""Displays: puts prose, tables and finished figures on the page of a notebook or a report."""
