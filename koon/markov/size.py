"""Counting a chain's states, by a formula where there is one."""

import math

from koon.limits import MAX_GENERAL_STATES
from koon.markov.exploration import explore
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import UNLIMITED, Part, StockLike, System, stock_levels


def can_wait(part: Part, stock: float) -> bool:
    """Whether a failed component can ever have to wait for this part."""
    return part.failure_rate + part.start_failure > 0 and part.lead_time > 0 and stock != UNLIMITED


def causes_downtime(part: Part, stock: float) -> bool:
    """Whether this part can keep a component down. The chain leaves the others out."""
    return can_wait(part, stock) or (part.failure_rate > 0 and part.replacement_time > 0)


def phase_counts(part: Part, stock: float, most_down: int) -> list[int]:
    """How many states one part has with 0, …, ``most_down`` components down through it."""
    if not can_wait(part, stock):
        return [1] * (most_down + 1)
    if part.replacement_time == 0:
        return [int(stock) + 1] + [1] * most_down
    return [int(stock) + n + 1 for n in range(most_down + 1)]


def count_states(system: Model, stock: StockLike = None) -> int:
    """The number of states in the exact chain: Σ Π (Sᵢ + nᵢ + 1) over all n with Σ nᵢ ≤ N.

    Limits shrink the chain: a part that nobody waits for has no pipeline to track, and one that
    is replaced at once has no replacements under way. Beyond the paper's model there is no
    formula, so the states are listed, up to the limit of the exact method.

    >>> count_states(System([Part("seal", 1, 0.01, 0.2)], installed=3, required=2), [3])
    22
    """
    levels, model = stock_levels(system, stock), simplified(system)
    if isinstance(model, System) and not model.features:
        return states_up_to(model, levels, model.installed)
    return len(explore(model, levels, MAX_GENERAL_STATES, "it is too large to count").down)


def states_up_to(system: System, stock: StockLike, most_down: int) -> int:
    """The number of states with at most ``most_down`` components down."""
    by_total = [1] + [0] * most_down
    for part, level in zip(system.parts, stock_levels(system, stock), strict=True):
        if not causes_downtime(part, level):
            continue
        # From n = 1 on the phase counts are linear in n, so two running sums do the convolution.
        none_down, one_down, two_down = phase_counts(part, level, 2)
        plain = weighted = 0
        for n, count in enumerate(by_total):
            by_total[n] = none_down * count + one_down * plain + (two_down - one_down) * weighted
            weighted += plain
            plain += count
    return sum(by_total)


def describe_count(count: int) -> str:
    """A count in full, or by its power of ten once it is too long to read."""
    return f"{count:,}" if count < 10**15 else f"about 10^{round(math.log10(count))}"
