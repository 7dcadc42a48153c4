"""From a method's probabilities to the measures of an Evaluation."""

import math
from dataclasses import dataclass

import numpy as np

from koon.arrays import Floats
from koon.model.evaluation import Evaluation
from koon.model.summary import Findings, summarise_groups
from koon.model.system import Stock, System


@dataclass(frozen=True)
class Solution:
    """What a method finds. ``parts[i]`` holds the means of its ``measures`` as [kind, level].

    Each mean is weighted by the probability of its level. Parts that cause no downtime are absent.
    """

    failed: Floats
    parts: dict[int, Floats]
    states: int | None = None
    error: float | None = None


def summarise(system: System, stock: Stock, method: str, solution: Solution) -> Evaluation:
    failed, edge, loads = solution.failed, system.standbys, np.array(system.loads)
    tables = np.zeros((len(stock), 4, len(failed)))
    for i, table in solution.parts.items():
        tables[i] = table
    on_shelf, empty, waiting, down = tables.transpose(1, 0, 2)
    # A failure that finds a spare stops nothing if the spare is fitted at once.
    stopping = math.fsum(
        part.component_rate * (failed[edge] if part.replacement_time else empty[i, edge])
        for i, part in enumerate(system.parts)
    )
    found = Findings(
        failed,
        frequency=loads[edge] * stopping,
        demands=(on_shelf + empty) @ loads,
        filled=on_shelf @ loads,
        waiting=waiting.sum(axis=1),
        blame=down[:, edge + 1 :] @ (1 / np.arange(edge + 1, len(failed))),
    )
    common = {"method": method, "states": solution.states, "error": solution.error}
    return summarise_groups(system, stock, [found], None, **common)
