"""Parts tables. ``schema`` lists their columns, for reading and for writing."""
