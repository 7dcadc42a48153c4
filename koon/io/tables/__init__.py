"""What any table in a sheet has: a header, columns with a meaning, and values with a unit."""
