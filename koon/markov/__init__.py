"""The model as a Markov chain: its one transition rule, and how chains are built and solved."""
