"""The general chain in symbols, from the same rule as the numbers. It needs sympy."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from koon.limits import MAX_SYMBOLIC_STATES
from koon.markov.exploration import explore
from koon.markov.paper.symbolic import Equations
from koon.markov.rule import Rates, Rule, Slots, State
from koon.model.plant import Model
from koon.model.system import StockLike, stock_levels


class PlantChain(Equations):
    """The chain of a small system or plant, with crews, shared shelves, shocks and failed starts.

    Each part of each group has the symbols λ (``lambda``), μ (``mu``), ``beta`` and ``q`` for a
    failed start, and each shelf has γ (``gamma``). They are numbered if there are several. Whatever
    is 0 in the plant has no symbol.

    >>> from koon import Part, System
    >>> pair = System([Part("unit", 1, replacement_time=0.1, lead_time=0)], 2, 1, crews=1)
    >>> chain = PlantChain(pair)
    >>> [chain.describe(state) for state in chain.states]
    ['all working', 'fitting unit', 'fitting unit; queueing unit']
    >>> chain.availability()
    mu*(lambda + mu)/(lambda**2 + lambda*mu + mu**2)
    """

    def __init__(self, system: Model, stock: StockLike = None) -> None:
        self.system, levels = system, stock_levels(system, stock)
        self._chain = explore(system, levels, MAX_SYMBOLIC_STATES, "use koon.evaluate")
        self.numbers: dict[sp.Symbol, float] = {}
        """The plant's value of each symbol, for ``expression.subs``."""
        plain, rates = self._chain.rule, []
        for i, (slot, own) in enumerate(zip(plain.slots, plain.rates, strict=True)):
            ending = f"_{i + 1}" if len(plain.slots) > 1 else ""
            names = [name + ending for name in ("lambda", "beta", "q", "mu")]
            names.append(f"gamma_{slot.item + 1}" if len(levels) > 1 else "gamma")
            rates.append(Rates(*map(self._symbol, names, own)))
        self._rule = Rule(system, levels, rates)
        shares = map(sp.Rational, plain.warm_factors)
        self._rule.warm_factors = [share.limit_denominator(10**6) for share in shares]

    def _symbol(self, name: str, value: float | None) -> Any:
        if not value or (value == 1 and name.startswith(("beta", "q"))):
            return None if value is None else int(value)
        self.numbers[symbol := sp.Symbol(name, positive=True)] = value
        return symbol

    @cached_property
    def states(self) -> list[State]:
        return self._chain.states

    def moves(self, state: State) -> Iterator[tuple[State, sp.Expr]]:
        """Each state that can follow this one, with the rate."""
        known = set(self.states)
        return (move for move in self._rule.moves(state) if move[0] != state and move[0] in known)

    def probability(self, state: State) -> sp.Symbol:
        """The symbol p with the state's position in ``states``."""
        return sp.Symbol(f"p_{{{self.states.index(state)}}}")

    def down(self, state: State) -> list[int]:
        """The components down in each group."""
        return self._rule.down(state)

    def describe(self, state: State) -> str:
        """A state in words."""
        groups, parts = list(getattr(self.system, "groups", ())), self.system.parts

        def named(doing: str, slots: Slots) -> str:
            each = (self._rule.slots[slot] for slot in slots)
            names = [f"{s.part.name} in {groups[s.group]}" if groups else s.part.name for s in each]
            return f"{doing} {', '.join(names)}" if names else ""

        words = []
        for part, (orders, waiting) in zip(parts, state, strict=False):
            on_order = f"{orders} {part.name} on order" if orders else ""
            words += [on_order, named("waiting", waiting)]
        for fitting, queue in state[len(parts) :]:
            words += [named("fitting", fitting), named("queueing", queue)]
        return "; ".join(filter(None, words)) or "all working"

    def availability(self) -> sp.Expr:
        """In closed form."""
        pairs = zip(self.weights.values(), self._chain.is_down, strict=True)
        return sp.factor(sum(w for w, down in pairs if not down) / sum(self.weights.values()))
