"""The refined method beyond the paper's model: shelves and crews solved apart, and joined."""
