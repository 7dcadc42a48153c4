"""What the notebooks call to put prose, tables and figures on the page."""
