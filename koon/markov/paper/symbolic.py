"""The chain of section 2.1 in symbols, for small cases. It needs sympy.

It is written straight from the paper's three kinds of move, apart from the numerical chain, so
that each is a check on the other.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_SYMBOLIC_STATES
from koon.markov.size import count_states, describe_count
from koon.model import checks
from koon.model.system import Part, System, papers_model

State = tuple[tuple[int, ...], tuple[int, ...]]  # (n, s)

MAX_SOLVED_STATES = 30


class Equations:
    """What follows from any chain's ``states`` and ``moves``."""

    @cached_property
    def states(self) -> list[Any]:
        raise NotImplementedError

    def moves(self, state: Any) -> Iterator[tuple[Any, sp.Expr]]:
        raise NotImplementedError

    def probability(self, state: Any) -> sp.Symbol:
        raise NotImplementedError

    @cached_property
    def generator(self) -> sp.Matrix:
        """Q, with rows and columns in the order of ``states``."""
        number = {state: i for i, state in enumerate(self.states)}
        matrix = sp.zeros(len(number))
        for state, i in number.items():
            for following, rate in self.moves(state):
                matrix[i, number[following]] += rate
                matrix[i, i] -= rate
        return matrix

    def balance_equation(self, state: State) -> sp.Eq:
        """Flow out equals flow in: equation (2)."""
        if state not in self.states:
            raise InputError(f"state is {state!r}; it must be one of the chain's states")
        j = self.states.index(state)
        column = self.generator[:, j]
        inflow = sum(column[i] * self.probability(x) for i, x in enumerate(self.states) if i != j)
        return sp.Eq(-column[j] * self.probability(state), inflow)

    def balance_equations(self) -> list[sp.Eq]:
        return [self.balance_equation(state) for state in self.states]

    def residuals(self, p: Mapping[State, sp.Expr]) -> dict[State, sp.Expr]:
        """Flow in minus flow out at each state, under these probabilities or weights."""
        net = sp.Matrix([[p[state] for state in self.states]]) * self.generator
        return dict(zip(self.states, map(sp.factor, net), strict=True))

    @cached_property
    def weights(self) -> dict[State, sp.Expr]:
        """The solution of the balance equations, scaled so that the all-new state has 1."""
        if len(self.states) > MAX_SOLVED_STATES:
            raise TooLargeError(
                f"the chain has {len(self.states)} states, and closed forms are sought for at "
                f"most {MAX_SOLVED_STATES}; use koon.evaluate"
            )
        vector = DomainMatrix.from_Matrix(self.generator.T).nullspace().to_Matrix()
        return {x: sp.factor(w / vector[0]) for x, w in zip(self.states, vector, strict=True)}


class SymbolicChain(Equations):
    """States, generator and balance equations, with rates λᵢ, μᵢ and γᵢ as symbols.

    >>> chain = SymbolicChain(installed=1, required=1, stock=[0])
    >>> chain.states
    [((0,), (0,)), ((1,), (0,)), ((1,), (1,))]
    >>> chain.availability()
    gamma*mu/(gamma*lambda + gamma*mu + lambda*mu)
    """

    def __init__(
        self, installed: int, required: int, stock: Sequence[int], hot: int = 0, warm: int = 0
    ) -> None:
        given = checks.sequence("stock", stock, "whole numbers, one for each part")
        self.stock = tuple(checks.whole_number("a level in stock", level, 0) for level in given)
        parts = [Part(str(i), 1, 1, 1) for i in range(len(self.stock))]
        self.shape = System(parts, installed, required, hot, warm)
        size = count_states(self.shape, self.stock)
        if size > MAX_SYMBOLIC_STATES:
            raise TooLargeError(
                f"the chain has {describe_count(size)} states, past the symbolic limit of "
                f"{MAX_SYMBOLIC_STATES}; use koon.evaluate"
            )
        suffixes = [f"_{i + 1}" for i in range(len(parts))] if len(parts) > 1 else [""]
        self._rates = [sp.symbols(f"lambda{i} mu{i} gamma{i}", positive=True) for i in suffixes]
        by_kind = map(list, zip(*self._rates, strict=True))
        self.failure_rates, self.replacement_rates, self.delivery_rates = by_kind
        self.warm_factor = sp.Symbol("w", positive=True)

    @cached_property
    def states(self) -> list[State]:
        installed = self.shape.installed
        vectors: list[tuple[int, ...]] = [()]
        for _ in self.stock:
            vectors = [(*n, more) for n in vectors for more in range(installed - sum(n) + 1)]
        return [
            (n, s)
            for n in sorted(vectors, key=sum)
            for s in product(*(range(a + b + 1) for a, b in zip(self.stock, n, strict=True)))
        ]

    def load(self, down: int) -> sp.Expr:
        """L(n) of equation (1)."""
        working = self.shape.installed - down
        full = min(working, self.shape.required + self.shape.hot)
        return full + self.warm_factor * min(working - full, self.shape.warm)

    def moves(self, state: State) -> Iterator[tuple[State, sp.Expr]]:
        """Each state that can follow this one, with the rate."""
        n, s = state
        for i, stock in enumerate(self.stock):
            if sum(n) < self.shape.installed:
                yield (_step(n, i, 1), _step(s, i, 1)), self.load(sum(n)) * self.failure_rates[i]
            if s[i] > 0:
                yield (n, _step(s, i, -1)), s[i] * self.delivery_rates[i]
            if fitting := n[i] - max(s[i] - stock, 0):
                yield (_step(n, i, -1), s), fitting * self.replacement_rates[i]

    def probability(self, state: State) -> sp.Symbol:
        """The symbol p_{n,s}."""
        n, s = (r"\,".join(map(str, half)) for half in state)
        return sp.Symbol(f"p_{{{n},{s}}}")

    def failed(self) -> list[sp.Expr]:
        """P(n components down), for n = 0, …, N."""
        sums = [sp.S.Zero] * (self.shape.installed + 1)
        for (n, _), weight in self.weights.items():
            sums[sum(n)] += weight
        return [sp.factor(weight / sum(sums)) for weight in sums]

    def availability(self) -> sp.Expr:
        """Equation (3) in closed form."""
        return sp.factor(sum(self.failed()[: self.shape.standbys + 1]))

    def values(self, system: System) -> dict[sp.Symbol, float]:
        """The numbers of a system, to substitute for the symbols."""
        parts = papers_model(system, "SymbolicChain", "koon.symbolic.PlantChain").parts
        if len(parts) != len(self.stock) or not all(
            p.replacement_time * p.lead_time for p in parts
        ):
            raise InputError(
                f"system must have {len(self.stock)} parts, all with positive times; "
                "for a time of 0, take the limit of the formula"
            )
        values = {self.warm_factor: system.warm_factor}
        for symbols, part in zip(self._rates, parts, strict=True):
            rates = part.component_rate, 1 / part.replacement_time, 1 / part.lead_time
            values.update(zip(symbols, rates, strict=True))
        return values

    def product_form(self) -> dict[State, sp.Expr]:
        """The weights that section 3.2 assumes: each part as if alone, joined by the load."""
        shape, loads = self.shape, [self.load(down) for down in range(self.shape.installed)]
        weights = {(n, s): sp.Mul(*loads[: sum(n)]) for n, s in self.states}
        for i, stock in enumerate(self.stock):
            alone = SymbolicChain(shape.installed, shape.required, [stock], shape.hot, shape.warm)
            names = dict(zip(alone._rates[0], self._rates[i], strict=True))
            for n, s in self.states:
                own = alone.weights[(n[i],), (s[i],)].xreplace(names)
                weights[n, s] *= own / sp.Mul(*loads[: n[i]])
        return weights


def _step(vector: tuple[int, ...], i: int, change: int) -> tuple[int, ...]:
    return (*vector[:i], vector[i] + change, *vector[i + 1 :])
