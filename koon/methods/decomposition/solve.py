"""The fast method for the general model: a product form, corrected by exact sub-plants."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit

from koon.arrays import Floats
from koon.markov.solvers.stationary import ACCURACY
from koon.methods.decomposition.correction import Study
from koon.methods.decomposition.findings import findings, log_odds, outages
from koon.methods.decomposition.overlap import shared_share
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.methods.decomposition.second_estimates import WEAR_WEIGHTS, of_unequal_jobs, wear_measures
from koon.model.evaluation import Evaluation
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.summary import Findings, summarise_groups, warning
from koon.model.system import Stock

SAFETY = 1.5  # turns the likely size of what is left out into a limit that holds 95 times in 100
LARGEST_DOUBT = 50  # in log-odds; it keeps the error finite


def refine(model: Model, stock: Stock) -> Evaluation:
    form = ProductForm(model, stock)
    rough, shares = zip(*(outages(form, group) for group in form.groups), strict=True)
    odds = np.array(list(map(log_odds, form.groups, rough)))
    corrections = [_correction(form, g, own, odds) for g, own in enumerate(shares)]
    shifts, remainders, correlations = np.array(corrections).T

    # A correction fades as its remainder nears 1, where sub-plants no longer tell us much.
    failed = list(map(_shifted, form.groups, rough, shifts / (1 + remainders**2)))
    final = np.array(list(map(log_odds, form.groups, failed)))
    doubts = SAFETY * remainders + np.abs(odds + shifts - final)
    doubts += [of_unequal_jobs(form, group) for group in form.groups]
    if Feature.WEAR in model.features:
        doubts += wear_measures(form, shares) @ WEAR_WEIGHTS
    # As a share of the least that the true unavailability may be:
    errors = expit(-final) * np.expm1(np.minimum(doubts, LARGEST_DOUBT)) + ACCURACY

    found = list(map(partial(findings, form), form.groups, failed, shares))
    return _summary(form, found, expit(final), errors, correlations)


def _correction(form: ProductForm, g: int, shares: Floats, odds: Floats) -> tuple[float, ...]:
    if not form.groups[g].demand.any():
        return 0, 0, 0
    others = [other for other in range(len(odds)) if other != g]
    neighbour = form.groups[max(others, key=lambda other: odds[other])] if others else None
    return Study(form, form.groups[g], shares).correction(odds[g], neighbour)


def _shifted(group: Group, failed: Floats, shift: float) -> Floats:
    """P(n), with this added to the log-odds of being down."""
    down = np.arange(len(failed)) > group.system.standbys
    weights = failed * expit(np.clip(np.where(down, shift, -shift), -LARGEST_DOUBT, None))
    return weights / weights.sum()


def _summary(
    form: ProductForm, found: list[Findings], downs: Floats, errors: Floats, correlations: Floats
) -> Evaluation:
    # The sub-plants show how far outages coincide, beyond the share that is taken off below.
    coinciding = correlations @ np.sqrt(downs * (downs.sum() - downs)) / 2
    error = float((downs @ errors + SAFETY * coinciding) / downs.sum())
    summarise = partial(summarise_groups, method="refined", states=None, error=error)
    result = summarise(form.model, form.stock, found, None)
    if shared := shared_share(form) * downs.sum():
        down = float(np.clip(result.unavailability - shared, downs.max(), 1))
        frequency = result.outage_frequency * down / (result.unavailability or 1)
        result = summarise(form.model, form.stock, found, (down, frequency))
    own = zip(result.groups.items(), errors.tolist(), strict=False)
    groups = {name: replace(group, error=x, note=warning(x)) for (name, group), x in own}
    return replace(result, groups=groups)
