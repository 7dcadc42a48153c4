"""The model's Markov chain in sympy's symbols, for plants small enough to write out."""

from koon.markov.paper.symbolic import SymbolicChain
from koon.markov.symbolic import PlantChain

__all__ = ["SymbolicChain", "PlantChain"]
