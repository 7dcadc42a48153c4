"""What uncertain failure rates and lead times do to the availability."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import expit, logit, ndtri

from koon.arrays import Floats
from koon.errors import InputError
from koon.methods.evaluate import sweep
from koon.model import checks
from koon.model.plant import Model
from koon.model.system import Stock, StockLike, stock_levels
from koon.optimization.sampled_guide import SampledGuide, draw_shares, multiples
from koon.text import chance_in_words, html_table, percent

DRAWS = 4096
MOST_ENTRIES = 2e7  # draws × parts × components
CHECKED_AT = (0.03, 0.25, 0.5, 0.75, 0.9, 0.97, 0.995)  # among the draws, from the best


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


def require_unsure_inputs(model: Model, what: str) -> None:
    if not has_unsure_inputs(model):
        raise InputError(f"no part has a rate_cv, so {what} has nothing to go on; give them one")


def has_unsure_inputs(model: Model) -> bool:
    return bool(_unsure_parts(model))


def _unsure_parts(model: Model) -> set[str]:
    return {p.name for group in model.members for p in group.parts if p.rate_cv or p.lead_time_cv}


def number_of_draws(model: Model, most: int) -> int:
    entries = sum(len(group.parts) * (group.installed + 1) for group in model.members)
    return int(2 ** np.clip(np.log2(MOST_ENTRIES / entries) // 1, 8, np.log2(most)))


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


def sampled_downtime(model: Model, stock: Stock, seed: int) -> tuple[Floats, Floats, float]:
    """The unavailability in each draw, the draws, and the estimated error."""
    shares = draw_shares(model, number_of_draws(model, DRAWS), seed)
    rough = SampledGuide(model, stock, {}, shares).downs(np.array(stock, dtype=float))
    if not rough.any():
        return rough, shares, 0.0
    scores = logit(rough.clip(1e-300, 1 - 1e-15))
    chosen = np.argsort(scores)[(np.array(CHECKED_AT) * len(scores)).astype(int)]
    cases = [(_as_drawn(model, shares[draw]), stock) for draw in chosen]
    results = sweep(cases, "auto" if model.features else "refined")
    errors = np.array([r.error or 0 for r in results])
    sure = errors <= max(0.5, errors.min())  # a simulation may see no outage in the best draws
    found = np.clip([r.unavailability for r in results], 1e-300, 1 - 1e-15)
    chosen, errors = chosen[sure], errors[sure]
    misses = logit(found[sure]) - scores[chosen]
    degree = min(2, len(chosen) // 2) if np.ptp(scores[chosen]) > 0.1 else 0
    curve = np.polynomial.Polynomial(
        np.polynomial.polynomial.polyfit(
            scores[chosen] - scores.mean(), misses, degree, w=1 / np.maximum(errors, 0.02)
        )
    )
    correction = curve(scores.clip(scores[chosen[0]], scores[chosen[-1]]) - scores.mean())
    scatter = float(np.abs(misses - correction[chosen]).max())
    return expit(scores + correction), shares, scatter + float(errors.max())


def _as_drawn(model: Model, shares: Floats) -> Model:
    share = {part.name: x for part, x in zip(model.parts, shares.T, strict=True)}

    def drawn(part: Any) -> Any:
        pairs = (part.failure_rate, part.rate_cv), (part.lead_time, part.lead_time_cv)
        rate, lead_time = (
            mean and max(mean * max(float(multiples(cv, at)), 1e-6), 1e-30)
            for (mean, cv), at in zip(pairs, share[part.name], strict=True)
        )
        return replace(part, failure_rate=rate, lead_time=lead_time, rate_cv=0, lead_time_cv=0)

    return model.with_members([g.replace(parts=list(map(drawn, g.parts))) for g in model.members])


def _importance(model: Model, shares: Floats, downs: Floats) -> dict[str, float]:
    """The spread of the log downtime that each input explains alone, by a parabola in its rank."""
    unsure = _unsure_parts(model)
    ranks, logs = ndtri(shares).T, np.log(np.maximum(downs, 1e-300))
    logs = logs - logs.mean()
    explained = ((ranks @ logs) ** 2 + ((ranks**2 - 1) @ logs) ** 2 / 2).sum(axis=1)
    explained *= [part.name in unsure for part in model.parts]
    explained /= explained.sum() or 1
    return {model.parts[i].name: float(explained[i]) for i in np.argsort(-explained, kind="stable")}
