"""What uncertain failure rates and lead times do to the availability."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from koon.arrays import Floats
from koon.model import checks
from koon.model.plant import Model
from koon.model.system import StockLike, stock_levels
from koon.optimization.draws import sampled_downtime
from koon.optimization.problem import require_unsure_inputs, unsure_parts
from koon.text import chance_in_words, html_table, percent


@dataclass(frozen=True)
class Uncertainty:
    """The long-run availability over all the rates and lead times that may be the true ones.

    Attributes:
        mean_availability: Its mean. That is usually below the availability at the mean rates.
        interval: It lies between these with the probability ``confidence``.
        confidence: As asked for.
        chance_of_target: The probability that it reaches the target; None without one.
        importance: By part, from the most important: the share of the spread in the downtime
            that comes from its rate and lead time. Better records help most at the top.
        error: The estimated relative error in any one draw's unavailability.
        availabilities: One for each draw.
    """

    mean_availability: float
    interval: tuple[float, float]
    confidence: float
    chance_of_target: float | None
    importance: dict[str, float] = field(hash=False)
    error: float
    availabilities: tuple[float, ...] = field(repr=False)

    def _repr_html_(self) -> str:
        rows = [
            ["Mean availability", percent(self.mean_availability, 3)],
            [f"{self.confidence:.0%} interval", " to ".join(percent(x, 3) for x in self.interval)],
            ["Matters most", next(iter(self.importance))],
        ]
        if self.chance_of_target is not None:
            rows.append(["Chance of the target", chance_in_words(self.chance_of_target)])
        return html_table([], rows)


def uncertainty(
    system: Model,
    stock: StockLike = None,
    target: float | None = None,
    seed: int = 0,
    *,
    confidence: float = 0.9,
) -> Uncertainty:
    """Carry each part's ``rate_cv`` and ``lead_time_cv`` through to the availability.

    A quick method gives the availability for thousands of draws of the rates. The sharpest method
    that is quick solves a few of them, and corrects the rest. A part that several groups share is
    too high or too low in all of them together.

    Args:
        system: A system or a plant.
        stock: The base stock, as for ``evaluate``.
        target: An availability whose chance is wanted.
        seed: Fixes the draws.
        confidence: The level of the interval.
    """
    levels = stock_levels(system, stock)
    require_unsure_inputs(system, "uncertainty")
    tail = (1 - checks.number("confidence", confidence, 0.01, 0.999)) / 2
    target = None if target is None else checks.number("target", target, 0, 1)
    downs, shares, error = sampled_downtime(system, levels, checks.whole_number("seed", seed, 0))
    low, high = 1 - np.quantile(downs, [1 - tail, tail])
    return Uncertainty(
        mean_availability=float(1 - downs.mean()),
        interval=(float(low), float(high)),
        confidence=confidence,
        chance_of_target=None if target is None else float(np.mean(1 - downs >= target)),
        importance=_importance(system, shares, downs),
        error=error,
        availabilities=tuple((1 - downs).tolist()),
    )


def _importance(model: Model, shares: Floats, downs: Floats) -> dict[str, float]:
    """The spread of the log downtime that each input explains alone, by a parabola in its rank."""
    unsure = unsure_parts(model)
    ranks, logs = ndtri(shares).T, np.log(np.maximum(downs, 1e-300))
    logs = logs - logs.mean()
    explained = ((ranks @ logs) ** 2 + ((ranks**2 - 1) @ logs) ** 2 / 2).sum(axis=1)
    explained *= [part.name in unsure for part in model.parts]
    explained /= explained.sum() or 1
    return {model.parts[i].name: float(explained[i]) for i in np.argsort(-explained, kind="stable")}
