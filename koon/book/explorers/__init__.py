"""Controls that recompute under a live kernel, and still respond in the static book."""
