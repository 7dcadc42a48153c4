"""The methods of evaluation: what each supports, what it costs, and how to call it."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from koon.errors import InputError
from koon.limits import MAX_GENERAL_STATES, MAX_STATES
from koon.markov import rule
from koon.markov.estimate import estimated_states
from koon.markov.size import can_wait, states_up_to
from koon.methods import block_chain, convolution, listed_chain
from koon.methods.convolution import approximation_error
from koon.methods.decomposition import product_form
from koon.methods.decomposition import solve as decomposition
from koon.methods.measures import summarise
from koon.methods.refined import solve as refined
from koon.methods.refined.effective_load import kinds_of
from koon.methods.simulated import simulated
from koon.model.evaluation import Evaluation
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.system import Stock, System
from koon.simulation import setup
from koon.text import listed


class Request(NamedTuple):
    """What a method may be told beside the model and the stock."""

    progress: bool = False
    max_states: int | None = None
    by_name: bool = False  # the user asked for this very method


@dataclass(frozen=True)
class Method:
    """One way to evaluate a simplified model.

    Attributes:
        name: The user's word. Methods with one name give the same kind of answer.
        supports: It refuses a model with any other feature.
        cost: About how many seconds it takes. It is worked out from sizes and never timed, so that
            every machine chooses alike.
    """

    name: str
    supports: Collection[Feature]
    cost: Callable[[Any, Stock], float]
    solve: Callable[[Any, Stock, Request], Evaluation]


def _block_chain_cost(system: System, stock: Stock) -> float:
    return 0.003 + min(states_up_to(system, stock, system.installed), 10**300) * 5e-7


def _block_chain(system: System, stock: Stock, request: Request) -> Evaluation:
    limit = request.max_states or MAX_STATES
    solution = block_chain.solve_exactly(system, stock, limit, request.progress)
    return summarise(system, stock, "exact", solution)


def _listed_chain_cost(model: Model, stock: Stock) -> float:
    return 0.002 + estimated_states(model, stock) * 3e-6


def _listed_chain(model: Model, stock: Stock, request: Request) -> Evaluation:
    limit = request.max_states or MAX_GENERAL_STATES
    return listed_chain.solve_exactly(model, stock, limit, request.progress)


def _refined_cost(system: System, stock: Stock) -> float:
    cuts = list(refined.part_cuts(system, stock).values())
    own_chains = sum(cuts[i].effort for i in set(kinds_of(cuts))) / 2.5e8
    widths = sorted(cut.chain.width.mean() for cut in cuts)[-40:]  # of the parts that get paired
    pairs = 2.5e-7 * (sum(widths) * (system.installed + 1)) ** 2
    return 0.01 + 1e-3 * len(cuts) + own_chains + min(pairs, 1.0)  # the pairs have a budget


def _refined(system: System, stock: Stock, request: Request) -> Evaluation:
    return summarise(system, stock, "refined", refined.refine(system, stock, request.progress))


def _decomposition_cost(model: Model, stock: Stock) -> float:
    sizes = (len(group.parts) * (1 + group.installed**2 / 100) for group in model.members)
    return 0.05 * len(model.members) + 0.001 * sum(sizes)


def _decomposition(model: Model, stock: Stock, request: Request) -> Evaluation:
    return decomposition.refine(model, stock)


def _approximate_cost(system: System, stock: Stock) -> float:
    stocked = sum(map(can_wait, system.parts, stock))
    return 0.001 + stocked * (1e-4 + 3e-10 * system.installed**4)


def _approximate(system: System, stock: Stock, request: Request) -> Evaluation:
    """The paper's method has no error of its own, so it gets one only where it stands in."""
    solution = convolution.approximate(system, stock, request.progress)
    if not request.by_name:
        solution = replace(solution, error=approximation_error(system, stock, solution))
    return summarise(system, stock, "approximate", solution)


PAPER = ()  # no feature at all

# Of those with one name, the first that supports a model serves it.
METHODS = (
    Method("exact", PAPER, _block_chain_cost, _block_chain),
    Method("exact", rule.SUPPORTED, _listed_chain_cost, _listed_chain),
    Method("refined", PAPER, _refined_cost, _refined),
    Method("refined", product_form.SUPPORTED, _decomposition_cost, _decomposition),
    Method("approximate", PAPER, _approximate_cost, _approximate),
    Method("simulation", setup.SUPPORTED, lambda *case: 1.0, lambda m, s, _: simulated(m, s)),
)
NAMES = ("auto", "exact", "refined", "approximate")  # those that a user may ask for


def find(name: str, model: Model) -> Method | None:
    features = set(model.features)
    return next((m for m in METHODS if m.name == name and features <= {*m.supports}), None)


def cost_of(name: str, model: Model, stock: Stock) -> float:
    """Infinite if no method of this name supports the model."""
    method = find(name, model)
    return method.cost(model, stock) if method else math.inf


def require(name: str, model: Model) -> Method:
    """The method, or a refusal that names those that would do."""
    if method := find(name, model):
        return method
    supported = {feature for m in METHODS if m.name == name for feature in m.supports}
    lacking = listed([feature for feature in model.features if feature not in supported])
    reason = "holds for the paper's model alone, and this has"
    if supported:
        reason = "solves a chain, and no Markov chain can follow"
    others = [repr(other) for other in NAMES if other == "auto" or find(other, model)]
    raise InputError(
        f"method {name!r} {reason} {lacking}; use {' or '.join(others)}, or koon.simulate"
    )
