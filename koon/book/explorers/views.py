"""The explorers whose every view is a figure with a few numbers."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from koon.book.experiments import trade_offs
from koon.book.explorers.explorer import Control, Explorer, readout
from koon.book.figures import case_study, diagrams
from koon.book.figures.style import image
from koon.book.passages.show import usd
from koon.markov.paper.single_part import state_probabilities
from koon.markov.paper.symbolic import SymbolicChain
from koon.methods.evaluate import evaluate
from koon.model.system import Part, System
from koon.optimization.optimize import optimize
from koon.simulation.history import simulate_history
from koon.text import percent


def sliders(
    name: str,
    controls: Mapping[str, Sequence[Any]],
    view: Callable[..., tuple[Figure, Mapping[str, str]]],
    alt: str,
    start: Sequence[Any] | None = None,
) -> Explorer:
    """An explorer of your own. The static page holds every view, so keep to a few dozen.

    Args:
        name: One word, unique in the book.
        controls: For each slider's label, its values.
        view: Takes one value per slider, and gives a figure and some named results as text.
        alt: A description of the figure, for a reader who cannot see it.
        start: The first value of each slider; by default its lowest.
    """

    def html(*values: Any) -> str:
        drawing, facts = view(*values)
        return readout(*facts.items()) + image(drawing, alt)

    first = start or [values[0] for values in controls.values()]
    made = [Control(*pair, at) for pair, at in zip(controls.items(), first, strict=True)]
    return Explorer(name, made, html)


def states(part: Part, required: int) -> Explorer:
    """The state diagram with its probabilities."""

    def view(installed: int, stock: int) -> str:
        system = System([part], installed, required)
        result = evaluate(system, stock, "exact")
        chain = SymbolicChain(installed, required, [stock])
        drawing = diagrams.state_diagram(chain, state_probabilities(system, stock))
        facts = ("Availability", percent(result.availability, 3)), ("States", str(result.states))
        return readout(*facts) + image(drawing, "Each state with its probability in percent.")

    numbers = range(required, required + 3)
    controls = [Control("Components, N", numbers, required + 1), Control("Spares, S", range(4), 1)]
    return Explorer("states", controls, view)


def price_ratio(merged: System, target: float) -> Explorer:
    """A panel of Figure 5 for any price of a component, in units of the spare's price."""
    spare = merged.parts[0].price

    def view(ratio: float) -> str:
        plan = optimize(
            merged.replace(component_price=ratio * spare),
            target,
            evaluator="approximate",
            check=False,
        )
        drawing = case_study.chosen_plan(plan, target)
        best = f"N = {plan.installed}, S = {plan.stock[0]}"
        facts = (f"Cheapest plan for {100 * target:g}%", best), ("Cost", usd(plan.cost))
        return readout(*facts) + image(drawing, "Cost against availability, and the best plan.")

    ratios = (0.1, 0.3, 0.5, 0.8, 1, 1.5, 3, 10, 30, 100, 300)
    return Explorer("prices", [Control("Price ratio", ratios, 3)], view)


def time_split(merged: System) -> Explorer:
    """A panel of Figure 6, read off at one split."""

    def view(installed: int, alpha: float) -> str:
        system = trade_offs.with_split(merged.replace(installed=installed), alpha)
        facts = [(f"S = {s}", percent(evaluate(system, s).availability)) for s in (0, 1, 3, 5)]
        drawing = case_study.time_splits(merged, [installed], alpha)
        return readout(*facts) + image(drawing, "Availability against the split for each stock.")

    controls = [
        Control("Components, N", trade_offs.INSTALLED, 4),
        Control("Share of fitting, α", (0, 0.05, 0.2, 0.4, 0.7, 1), 0.2),
    ]
    return Explorer("split", controls, view)


def history(plant: System, seed: int, years: float = 3) -> Explorer:
    """A few simulated years."""

    def view(installed: int, stock: int, run: int) -> str:
        system = plant.replace(installed=installed)
        past = simulate_history(system, stock, years, seed + run)
        return readout(
            ("Up in this run", percent(past.availability)),
            ("Outages", str(len(past.outages))),
            ("Long run", percent(evaluate(system, stock, "refined").availability)),
        ) + image(diagrams.timeline(past), "Each component's downtime, the outages and the stock.")

    controls = [
        Control("Components, N", (3, 4, 6), 4),
        Control("Spares of each part", (0, 1, 2), 1),
        Control("Run", (1, 2, 3), 1),
    ]
    return Explorer("history", controls, view)
