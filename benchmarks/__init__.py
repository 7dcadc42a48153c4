"""Speed and memory beside the peers. `python -m benchmarks` rewrites the manual's page."""
