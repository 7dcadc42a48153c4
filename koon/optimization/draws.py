"""The downtime for many draws of the uncertain rates and lead times."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy.special import expit, gammaincinv, logit

from koon.arrays import Floats, Ints
from koon.methods import chooser
from koon.methods.decomposition.product_form import ProductForm
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.slots import slots_of
from koon.model.system import Part, Stock
from koon.optimization.surrogate import Surrogate
from koon.optimization.tables import GroupTable, general_weights

DRAWS = 4096
MOST_ENTRIES = 2e7  # draws × parts × components, held at once
CHECKED_AT = (0.03, 0.25, 0.5, 0.75, 0.9, 0.97, 0.995)  # among the draws, from the best
NODES = chebyshev.chebpts2(9)  # at which a part's factor is solved, to be interpolated
LEAST_MULTIPLE = 1e-2  # a part that fails still less often hardly matters


def draw_shares(model: Model, most: int, seed: int) -> Floats:
    """[draw, rate or lead time, item]: the share of possible values that are lower."""
    from scipy.stats import qmc  # slow to load

    entries = sum(len(group.parts) * (group.installed + 1) for group in model.members)
    count = int(2 ** np.clip(np.log2(MOST_ENTRIES / entries) // 1, 8, np.log2(most)))
    kinds = 2 if any(part.lead_time_cv for part in model.parts) else 1
    shares = np.full((count, 2, len(model.parts)), 0.5)
    points = qmc.Sobol(kinds * len(model.parts), seed=seed).random(count)
    shares[:, :kinds] = points.reshape(count, kinds, -1)
    return shares.clip(1e-9, 1 - 1e-9)


def multiples(cv: float, shares: Floats) -> Floats:
    """The true value over its mean."""
    return gammaincinv(cv**-2, shares) * cv**2 if cv > 1e-6 else np.ones(np.shape(shares))


def group_multiples(model: Model, shares: Floats) -> list[Floats]:
    """For each group: [rate or lead time, part, draw]."""
    slots, found = slots_of(model), []
    for g in range(len(model.members)):
        own = [slot for slot in slots if slot.group == g]
        rates = [multiples(slot.part.rate_cv, shares[:, 0, slot.item]) for slot in own]
        lead_times = [multiples(slot.part.lead_time_cv, shares[:, 1, slot.item]) for slot in own]
        found.append(np.array([rates, lead_times]))
    return found


def sampled_table(form: ProductForm, g: int, held: Floats, drawn: Floats) -> GroupTable:
    """A part's factor depends only on its rate times its lead time, so it is solved at a few."""
    group, (rates, lead_times) = form.groups[g], drawn
    logs = np.log(np.maximum(rates * lead_times, LEAST_MULTIPLE))
    middle, half = (logs.max(axis=1) + logs.min(axis=1)) / 2, np.ptp(logs, axis=1) / 2 + 1e-12
    to_coefficients = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))

    def source(parts: Ints, levels: Floats) -> tuple[Floats, Floats]:
        at = np.exp(middle[parts, None] + half[parts, None] * NODES)
        solved = form.waiting_factors(
            g, parts.repeat(len(NODES)), levels.repeat(len(NODES)), at.ravel()
        )
        places = (logs[parts] - middle[parts, None]) / half[parts, None]
        series = to_coefficients @ np.maximum(solved, -1e4).reshape(*at.shape, -1)
        factors = chebyshev.chebvander(places, len(NODES) - 1) @ series
        return factors, form.shock_downtime(g, parts, levels)[:, None] * rates[parts]

    work = group.rates * group.times
    busier = work @ rates / work.sum() if work.any() else np.ones(rates.shape[1])
    fittings = group.fitting + np.log(np.maximum(busier, 1e-9))[:, None] * range(len(group.fitting))
    return GroupTable(group.items, held, general_weights(form, g, fittings), source)


@lru_cache(maxsize=8)
def sampled_downtime(model: Model, stock: Stock, seed: int) -> tuple[Floats, Floats, float]:
    """The unavailability in each draw, the draws, and the estimated error.

    The surrogate gives every draw. A few are evaluated properly, and correct the rest.
    """
    model = simplified(model)
    shares, form = draw_shares(model, DRAWS, seed), ProductForm(model, stock)
    held, none = np.array(stock, float), np.zeros(len(stock), np.intp)
    drawn = group_multiples(model, shares)
    tables = [sampled_table(form, g, held, own) for g, own in enumerate(drawn)]
    rough = -np.expm1(-Surrogate(tables, np.zeros(len(stock)), lambda: none).hazards(none[None])[0])
    if rough.max() < 1e-300:
        return 0 * rough, shares, 0.0
    scores = logit(rough.clip(1e-300, 1 - 1e-15))
    chosen = np.argsort(scores)[(np.array(CHECKED_AT) * len(scores)).astype(int)]
    results = chooser.solve([(_as_drawn(model, shares[draw]), stock) for draw in chosen], "auto")
    errors = np.array([result.error or 0 for result in results])
    sure = errors <= max(0.5, errors.min())  # a simulation may see no outage in the best draws
    found = logit(np.clip([result.unavailability for result in results], 1e-300, 1 - 1e-15))
    corrected = _corrected(scores, chosen[sure], found[sure], errors[sure])
    scatter = np.abs(found - corrected[chosen])[sure].max()
    return expit(corrected), shares, float(scatter + errors[sure].max())


def _corrected(scores: Floats, chosen: Ints, found: Floats, errors: Floats) -> Floats:
    """The scores, moved by a parabola through their errors at the chosen draws."""
    known, middle = scores[chosen], scores.mean()
    degree = min(2, len(chosen) // 2) if np.ptp(known) > 0.1 else 0
    fit = polynomial.polyfit(known - middle, found - known, degree, w=1 / np.maximum(errors, 0.02))
    return scores + polynomial.polyval(scores.clip(known[0], known[-1]) - middle, fit)


def _as_drawn(model: Model, shares: Floats) -> Model:
    share = {part.name: x for part, x in zip(model.parts, shares.T, strict=True)}

    def drawn(part: Part) -> Part:
        pairs = (part.failure_rate, part.rate_cv), (part.lead_time, part.lead_time_cv)
        rate, lead_time = (
            mean and max(mean * max(float(multiples(cv, at)), 1e-6), 1e-30)
            for (mean, cv), at in zip(pairs, share[part.name], strict=True)
        )
        return replace(part, failure_rate=rate, lead_time=lead_time, rate_cv=0, lead_time_cv=0)

    return model.with_parts(drawn)
