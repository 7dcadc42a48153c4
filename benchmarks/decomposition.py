"""The general model's fast method: its accuracy, and how well ``error`` states it."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

import koon
from benchmarks.measuring import markdown_table
from koon.book.experiments.random_plants import FEATURES, RARE, random_general, random_small
from koon.methods.decomposition.findings import outages
from koon.methods.decomposition.product_form import ProductForm
from koon.methods.decomposition.second_estimates import wear_measures
from koon.model.plant import Model
from koon.model.system import Stock

SEED = 3301
FITTING_SEED = 1
COUNT = 50
NOISE = 2.1  # standard errors, for a 95% interval from 16 runs


def simulated(model: Model, stock: Stock, seed: int) -> tuple[float, float]:
    """The unavailability, and the half-width of its interval as a share of it."""
    for failures in (4e5, 3e6):
        horizon = failures / 16 / model.most_failures
        run = koon.simulate(model, stock, horizon=horizon, replications=16, seed=seed)
        if run.standard_error < 0.01 * run.unavailability:
            break
    return run.unavailability, NOISE * run.standard_error / run.unavailability


def exactly(model: Model, stock: Stock) -> float:
    return koon.evaluate(model, stock, "exact").unavailability


def families(features: Sequence[str], count: int) -> Iterator[tuple[str, list[list[str]]]]:
    """A row's name, and the features of each of its plants."""
    rng = np.random.default_rng(SEED)
    for name in features:
        yield name, [[name]] * count
    sizes = (2 + number % (len(features) - 1) for number in range(count))
    yield "two or more", [sorted(rng.choice(features, n, replace=False).tolist()) for n in sizes]


def against_simulation() -> str:
    rows = []
    for name, plants in families(FEATURES, COUNT):
        found = []
        for number, features in enumerate(plants):
            model, stock = random_general(SEED, number, features)
            truth, noise = simulated(model, stock, number)
            fast = koon.evaluate(model, stock, "refined")
            found.append((abs(fast.unavailability / truth - 1), noise, fast.error))
        off, noises, stated = np.array(found).T
        limit = 0.1 if name in FEATURES else 0.25
        within = f"{np.mean(off <= limit):.0%} within {limit:.0%}"
        rows.append([name, within, f"{off.max():.0%}", *honesty(off, stated, noises)])
    return markdown_table(["Features", "Plants", "Worst", *HONESTY], rows)


def against_the_chain() -> str:
    rows = []
    for down, (name, plants) in product(((1e-4, 0.05), RARE), families(FEATURES[:4], COUNT)):
        found = []
        for number, features in enumerate(plants):
            case = random_small(SEED + (down == RARE), number, features, down)
            fast = koon.evaluate(*case, "refined")
            found.append((abs(fast.unavailability / exactly(*case) - 1), fast.error))
        off, stated = np.array(found).T
        sizes = [f"{100 * x:.2g}%" if x < 0.5 else f"{x:.0%}" for x in np.quantile(off, [0.5, 1])]
        rows.append([f"{down[0]:g} to {down[1]:g}", name, *sizes, *honesty(off, stated, 0)])
    return markdown_table(["Unavailability", "Features", "Median", "Worst", *HONESTY], rows)


HONESTY = ["Within `error`", "Median `error`", "`error` over true"]


def honesty(off: np.ndarray, stated: np.ndarray, noises: np.ndarray | float) -> list[str]:
    covered, typical = np.mean(off <= stated + noises), 100 * np.median(stated)
    return [f"{covered:.0%}", f"{typical:.2g}%", f"{np.median(stated / off):.1f}"]


def wear_weights() -> str:
    """The weights with the least median error, among those that cover all these plants."""
    measures, off = [], []
    for number in range(2 * COUNT):
        model, stock = random_general(FITTING_SEED, number, ["wear"])
        form = ProductForm(model, stock)
        measures.extend(wear_measures(form, [outages(form, form.groups[0])[1]]))
        truth, noise = simulated(model, stock, number)
        fast = koon.evaluate(model, stock, "refined")
        off.append(abs(np.log(fast.unavailability / truth)) - noise)
    grid = np.array(list(product(np.arange(0.05, 1, 0.05), repeat=2)))
    stated = grid @ np.array(measures).T
    enough = np.all(stated >= off, axis=1)
    first, second = grid[enough][np.median(stated[enough], axis=1).argmin()]
    return f"The fit gives `WEAR_WEIGHTS = ({first:.2f}, {second:.2f})`."
