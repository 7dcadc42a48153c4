"""A user's files: spreadsheets to tables, and those to parts, logs and plants. Time is in years."""
