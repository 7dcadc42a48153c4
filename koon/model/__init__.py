"""The inputs and results of the model (section 2 of the paper)."""
