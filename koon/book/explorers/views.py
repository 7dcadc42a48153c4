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
from koon.methods.evaluate import evaluate
from koon.model.system import Part, System
from koon.optimization.optimize import optimize
from koon.simulation.history import simulate_history
from koon.text import percent

View = tuple[Figure, Mapping[str, str]]


def sliders(
    name: str,
    controls: Mapping[str, Sequence[Any]],
    view: Callable[..., View],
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
    from koon.markov.paper.symbolic import SymbolicChain  # sympy is slow to load in a browser

    def view(installed: int, stock: int) -> View:
        system = System([part], installed, required)
        result = evaluate(system, stock, "exact")
        chain = SymbolicChain(installed, required, [stock])
        facts = {"Availability": percent(result.availability, 3), "States": str(result.states)}
        return diagrams.state_diagram(chain, state_probabilities(system, stock)), facts

    controls = {"Components, N": range(required, required + 3), "Spares, S": range(4)}
    alt = "Each state with its probability in percent."
    return sliders("states", controls, view, alt, (required + 1, 1))


def price_ratio(merged: System, target: float) -> Explorer:
    """A panel of Figure 5 for any price of a component, in units of the spare's price."""

    def view(ratio: float) -> View:
        system = merged.replace(component_price=ratio * merged.parts[0].price)
        plan = optimize(system, target, evaluator="approximate", check=False)
        best = f"N = {plan.installed}, S = {plan.stock[0]}"
        facts = {f"Cheapest plan for {100 * target:g}%": best, "Cost": usd(plan.cost)}
        return case_study.chosen_plan(plan, target), facts

    controls = {"Price ratio": (0.1, 0.3, 0.5, 0.8, 1, 1.5, 3, 10, 30, 100, 300)}
    return sliders("prices", controls, view, "Cost against availability, and the best plan.", [3])


def time_split(merged: System) -> Explorer:
    """A panel of Figure 6, read off at one split."""

    def view(installed: int, alpha: float) -> View:
        system = trade_offs.with_split(merged.replace(installed=installed), alpha)
        facts = {f"S = {s}": percent(evaluate(system, s).availability) for s in (0, 1, 3, 5)}
        return case_study.time_splits(merged, [installed], alpha), facts

    shares = (0, 0.05, 0.2, 0.4, 0.7, 1)
    controls = {"Components, N": trade_offs.INSTALLED, "Share of fitting, α": shares}
    alt = "Availability against the split for each stock."
    return sliders("split", controls, view, alt, (4, 0.2))


def history(plant: System, seed: int, years: float = 3) -> Explorer:
    """A few simulated years."""

    def view(installed: int, stock: int, run: int) -> View:
        system = plant.replace(installed=installed)
        past = simulate_history(system, stock, years, seed + run)
        facts = {"Up in this run": percent(past.availability), "Outages": str(len(past.outages))}
        facts["Long run"] = percent(evaluate(system, stock, "refined").availability)
        return diagrams.timeline(past), facts

    controls = {"Components, N": (3, 4, 6), "Spares of each part": (0, 1, 2), "Run": (1, 2, 3)}
    alt = "Each component's downtime, the outages and the stock."
    return sliders("history", controls, view, alt, (4, 1, 1))
