"""The Markov chain of the model, and its solvers."""
