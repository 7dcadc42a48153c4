"""The year that the paper's data, parts tables and reports all use."""

HOURS_PER_YEAR = 8760
DAYS_PER_YEAR = 365
