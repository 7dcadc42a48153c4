"""Running notebooks through papermill, and making pages, books and PDFs of them."""
