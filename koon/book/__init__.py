"""What only the book needs: its experiments, figures, explorers and passages, and its build."""
