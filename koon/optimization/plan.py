"""What an optimiser returns."""

from dataclasses import dataclass, field

from koon.model.evaluation import Evaluation
from koon.model.system import System
from koon.text import amount, html_table, percent


@dataclass(frozen=True)
class Plan:
    """How many components to install, and how many spares to stock.

    Attributes:
        installed: The number of components, N.
        stock: The base stock of each part.
        cost: The price of the components and the spares.
        stock_cost: The price of the spares alone.
        availability: Under the ``evaluator``.
        unavailability: Under the ``evaluator``.
        effectiveness: Under the ``evaluator``, if that was the measure; otherwise None.
        method: "optimal" or "greedy".
        evaluator: The method of evaluation that the search used, and under which the plan is
            ``optimal``. It is "approximate", the paper's.
        optimal: Whether the search finished, and so ruled out every better plan.
        lower_bound: For a target: no plan that meets it costs less. Otherwise None.
        upper_bound: For a budget: no plan within it scores more. Otherwise None.
        gap: How far from the best the plan could be: for a target as a fraction of its cost, and
            for a budget as a fraction of its shortfall from 1. None for the greedy method.
        check: The same plan under the sharpest method that is quick, unless that was declined.
        system: The system with ``installed`` components.
    """

    installed: int
    stock: tuple[int, ...]
    cost: float
    stock_cost: float
    availability: float
    unavailability: float
    effectiveness: float | None
    method: str
    evaluator: str
    optimal: bool
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    check: Evaluation | None = field(repr=False)
    system: System = field(repr=False)

    @property
    def standing(self) -> str:
        """One phrase on how good the plan is known to be."""
        if self.gap is None:
            return "greedy heuristic; a better plan may exist"
        quality = "optimal" if self.optimal else f"within {self.gap:.2%} of optimal"
        return f"{quality} under the {self.evaluator} method"

    def _repr_html_(self) -> str:
        rows: list[list[object]] = [
            ["Components", self.installed],
            ["Cost", amount(self.cost)],
            ["Of which spares", amount(self.stock_cost)],
            [f"Availability ({self.evaluator})", percent(self.availability, 3)],
        ]
        if self.check:
            rows.append([f"Check ({self.check.method})", percent(self.check.availability, 3)])
        if self.effectiveness is not None:
            rows.append(["Effectiveness", percent(self.effectiveness, 3)])
        stock = [[p.name, level] for p, level in zip(self.system.parts, self.stock, strict=True)]
        return html_table([], [*rows, ["Standing", self.standing]]) + html_table(
            ["Part", "Stock"], stock
        )
