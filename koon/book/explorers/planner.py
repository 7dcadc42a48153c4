"""The plant planner: choose N and the stock, and try to beat the two optimisers."""

from functools import partial
from typing import Any

import numpy as np

from koon import power_series
from koon.analysis.frontier import frontier
from koon.book.explorers.explorer import Control, Explorer, readout
from koon.book.figures.beyond import frontier as draw_frontier
from koon.book.figures.style import image
from koon.book.passages.show import usd
from koon.methods.convolution import log_factor
from koon.methods.evaluate import evaluate
from koon.model.calendar import HOURS_PER_YEAR
from koon.model.system import System
from koon.optimization.optimize import optimize

TARGETS = (0.9, 0.922, 0.95, 0.98, 0.99, 0.999)
VERDICTS = (
    "short of the target",
    "on target, but greedy is cheaper",
    "level with greedy",
    "you beat greedy",
    "you found the optimum",
)


def planner(plant: System) -> Explorer:
    """Choose the components and the stock, and try to beat the greedy and optimal plans."""
    plans = {
        target: [
            optimize(plant, target, method, evaluator="approximate", check=False)
            for method in ("greedy", "optimal")
        ]
        for target in TARGETS
    }
    costs = {target: [plan.cost for plan in plans[target]] for target in TARGETS}
    # The sliders must reach every optimum.
    best = [optimal for _, optimal in plans.values()]
    numbers = range(plant.required, max(plant.installed, *(plan.installed for plan in best)) + 1)
    levels = range(max(6, *(int(max(plan.stock)) for plan in best)) + 1)

    def data() -> dict[str, Any]:
        return {
            "required": plant.required,
            "componentPrice": plant.component_price,
            "prices": [part.price for part in plant.parts],
            "verdicts": VERDICTS,
            "systems": [_tables(plant.replace(installed=n), levels) for n in numbers],
            "targets": [
                {"target": t, "rivals": {"costs": costs[t], "html": _rivals(*costs[t])}}
                for t in TARGETS
            ],
        }

    def printed() -> str:
        marks = {"no stock": (plant.cost(), evaluate(plant, 0, "approximate").unavailability)}
        drawing = draw_frontier(frontier(plant, evaluator="approximate"), marks, HOURS_PER_YEAR)
        return image(drawing, "The least downtime for each cost, and the plant with no stock.")

    controls = [
        Control("Target", TARGETS, 0.99, lambda target: f"{100 * target:g}%"),
        Control("Components", numbers, plant.installed),
        *(Control(f"{part.name} ({usd(part.price)})", levels, 0) for part in plant.parts),
    ]
    return Explorer("planner", controls, partial(_view, plant, costs), "planner.js", data, printed)


def _rivals(greedy: float, optimal: float) -> str:
    return readout(("Greedy pays", usd(greedy)), ("The optimum pays", usd(optimal)))


def _view(plant: System, costs: dict[float, Any], target: float, n: int, *stock: int) -> str:
    result = evaluate(plant.replace(installed=n), stock, "approximate")
    cost, (greedy, optimal) = result.cost, costs[target]
    standing = 4 if cost <= optimal else 3 if cost < greedy else 2 if cost == greedy else 1
    return readout(
        ("Availability", f"{100 * result.availability:.3f}%"),
        ("Cost", usd(cost)),
        ("Verdict", VERDICTS[standing if result.availability >= target else 0]),
    ) + _rivals(greedy, optimal)


def _tables(system: System, levels: range) -> dict[str, Any]:
    """What planner.js needs to evaluate any stock."""
    logs = [[log_factor(part, level, system.loads) for level in levels] for part in system.parts]
    return {
        "installed": system.installed,
        "loadProduct": np.exp(power_series.log_load_product(np.array(system.loads))).tolist(),
        "factors": np.exp(logs).tolist(),
    }
