"""From a method's probabilities to the measures of an Evaluation."""

import math
from dataclasses import dataclass

import numpy as np

from koon.arrays import Floats
from koon.errors import ConvergenceError
from koon.markov.paper.part_chain import PartChain
from koon.model.evaluation import Evaluation
from koon.model.summary import warning
from koon.model.system import Stock, System


@dataclass(frozen=True)
class Solution:
    """What a method finds. ``parts[i]`` holds the means of ``part_tables`` as [kind, level].

    Each mean is weighted by the probability of its level. Parts that cause no downtime are absent.
    """

    failed: Floats
    parts: dict[int, Floats]
    states: int | None = None
    note: str = ""
    error: float | None = None


def part_tables(chain: PartChain) -> Floats:
    """[kind, n, phase]: a spare is on the shelf, none is, components waiting, components down."""
    down = np.indices(chain.exists.shape)[0]
    return np.array([1 - chain.shelf_empty, chain.shelf_empty, chain.waiting, down])


def summarise(system: System, stock: Stock, method: str, solution: Solution) -> Evaluation:
    failed, edge = solution.failed, system.standbys
    if not all(np.isfinite(table).all() for table in (failed, *solution.parts.values())):
        raise ConvergenceError(f"method {method!r} met a number outside a double's range")
    loads = np.array(system.loads)
    unavailability = min(1.0, math.fsum(failed[edge + 1 :]))

    fill_rate = [float(level > 0) for level in stock]
    backorders, blame = [0.0] * len(stock), [0.0] * len(stock)
    stopping = 0.0
    for i, (on_shelf, empty, waiting, down) in solution.parts.items():
        part = system.parts[i]
        fill_rate[i] = _ratio(loads @ on_shelf, loads @ (on_shelf + empty))
        backorders[i] = float(waiting.sum())
        blame[i] = math.fsum(down[n] / n for n in range(edge + 1, len(failed)))
        stopping += part.component_rate * (failed[edge] if part.replacement_time else empty[edge])
    frequency = float(loads[edge] * stopping)

    return Evaluation(
        availability=min(1.0, math.fsum(failed[: edge + 1])),
        unavailability=unavailability,
        method=method,
        stock=stock,
        failed=tuple(failed.tolist()),
        fill_rate=tuple(fill_rate),
        backorders=tuple(backorders),
        downtime_share=tuple(_ratio(share, unavailability) for share in blame),
        outage_frequency=frequency,
        mean_outage_length=unavailability / frequency if frequency else _without_end(failed, edge),
        states=solution.states,
        note="; ".join(filter(None, [solution.note, warning(solution.error)])),
        error=solution.error,
        system=system,
    )


def _ratio(part: float, whole: float) -> float:
    return min(1.0, float(part / whole)) if whole else 0.0


def _without_end(failed: Floats, edge: int) -> float:
    """The outage length when no outage begins: the system is always down, or never."""
    return math.inf if failed.argmax() > edge else 0.0
