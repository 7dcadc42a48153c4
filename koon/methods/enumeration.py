"""Algorithm 3.1 step by step, for teaching and as a check on the convolution."""

import math

import numpy as np

from koon import power_series
from koon.errors import ConvergenceError, TooLargeError
from koon.markov.size import causes_downtime, describe_count
from koon.methods.convolution import log_factor
from koon.model.system import Part, StockLike, System, papers_model, stock_levels

MAX_VECTORS = 1_000_000


def sojourn_rates(system: System, part: Part, stock: float) -> list[float]:
    """αᵢ(1), …, αᵢ(N) of equation (4): how fast each of n components down by this part returns."""
    papers_model(system, "sojourn_rates")
    if not causes_downtime(part, stock):
        return [math.inf] * system.installed
    loads = system.loads
    log_p = log_factor(part, stock, loads) + power_series.log_load_product(np.array(loads))
    with np.errstate(over="ignore"):
        ratios = np.exp(-np.diff(log_p))  # p(n−1) / p(n)
    return [
        loads[n] * part.component_rate * ratio / (n + 1) for n, ratio in enumerate(ratios.tolist())
    ]


def enumerate_product_form(system: System, stock: StockLike) -> dict[tuple[int, ...], float]:
    """The approximate probability of every failure vector n, by the recursion (6)."""
    papers_model(system, "enumerate_product_form")
    levels = stock_levels(system, stock)
    size = math.comb(system.installed + len(levels), len(levels))
    if size > MAX_VECTORS:
        raise TooLargeError(
            f"Algorithm 3.1 would list {describe_count(size)} vectors, past the limit of "
            f"{MAX_VECTORS:,}; method='approximate' gives the same availability without them"
        )
    parts, loads = system.parts, system.loads
    alpha = [sojourn_rates(system, *pair) for pair in zip(parts, levels, strict=True)]

    p = {(0,) * len(parts): 1.0}
    newest = list(p)
    for total in range(system.installed):
        previous, newest = newest, []
        for n in previous:
            for i, part in enumerate(parts):
                raised = (*n[:i], n[i] + 1, *n[i + 1 :])
                if raised not in p:
                    arrivals = loads[total] * part.component_rate
                    p[raised] = p[n] * arrivals / (raised[i] * alpha[i][n[i]])
                    newest.append(raised)

    weight = sum(p.values())
    if not math.isfinite(weight):
        raise ConvergenceError("Algorithm 3.1 overflowed; use method='approximate'")
    return {n: value / weight for n, value in p.items()}
