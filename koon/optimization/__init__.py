"""Choosing components, crews and stock. ``search`` is the pipeline, and the rest are its steps."""
