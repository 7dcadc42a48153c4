"""The experiments behind the book: the paper's, and our own."""
