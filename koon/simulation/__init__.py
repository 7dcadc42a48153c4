"""Discrete-event simulation. It shares the inputs with the Markov chain, and nothing else."""
