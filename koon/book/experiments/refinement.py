"""How far each approximation is from the exact chain."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from koon.methods.evaluate import evaluate
from koon.methods.measures import summarise
from koon.methods.refined.solve import refine
from koon.model.evaluation import Evaluation
from koon.model.system import Stock, System, papers_model


@dataclass(frozen=True)
class Comparison:
    exact: Evaluation
    approximate: Evaluation
    refined: Evaluation

    def points(self, method: str) -> float:
        """That method's availability less the exact one, in percentage points."""
        return 100 * (self.exact.unavailability - getattr(self, method).unavailability)

    def relative(self, method: str) -> float:
        """That method's error in the unavailability, as a fraction of the exact one."""
        return getattr(self, method).unavailability / self.exact.unavailability - 1


def compare(system: System, stock: Stock) -> Comparison:
    """One plant by the exact chain and by both approximations."""
    return Comparison(*(evaluate(system, stock, m) for m in ("exact", "approximate", "refined")))


def refined_up_to(system: System, stock: Stock, largest_group: int) -> Evaluation:
    """The refined method, stopped after subsets of this many parts."""
    papers_model(system, "refined_up_to")
    return summarise(system, stock, "refined", refine(system, stock, largest_group=largest_group))


def recorded_trials() -> list[dict[str, Any]]:
    """Both approximations on random plants, as `make bench ONLY=accuracy` last wrote them.

    Each has its ``family`` ("small", "large" or "fleet"), ``installed`` and whether it is ``cold``;
    the unavailability in ``truth``, ``approximate`` and ``refined``; the refined method's own
    ``error``; and the relative standard error of the truth as ``noise``.
    """
    return json.loads(Path(__file__).with_name("trials.json").read_bytes())


def recorded_large_case() -> dict[str, Any]:
    """The exact solution of the whole case study, as `make bench ONLY=large` last wrote it."""
    return json.loads(Path(__file__).with_name("large_case.json").read_bytes())
