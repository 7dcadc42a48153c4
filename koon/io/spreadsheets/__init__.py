"""File formats: from text, Excel and OpenDocument to sheets of cells, and back."""
