"""The refined method for the paper's model: effective loads, and then subsets of parts."""
