"""The reader's own plant: parts tables in, decisions and reports out. Time is in years."""
