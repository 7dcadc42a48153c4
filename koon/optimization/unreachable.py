"""Saying why a target is out of reach, and what would help."""

import numpy as np

from koon.errors import UnreachableTargetError
from koon.limits import MAX_STOCK
from koon.model.features import Feature
from koon.model.order import group_names
from koon.model.simplify import simplified
from koon.optimization.designs import Design
from koon.optimization.judge import Judge
from koon.optimization.scores import measure_of
from koon.optimization.tables import UNLIMITED_STOCK
from koon.text import listed, percent

REMEDIES = {Feature.CREWS: "add crews", Feature.COMMON_CAUSES: "lessen common causes"}


def unreachable(judge: Judge, design: Design) -> UnreachableTargetError:
    problem, unlimited = judge.problem, np.full(len(judge.surrogates.prices), UNLIMITED_STOCK)
    target, best = measure_of(problem.aim.goal), judge.reached(design, unlimited)
    if target == 1:
        advice = "choose a target below 100%"
    elif best < target:
        advice = "; or ".join([*_remedies(judge, design), "lower the target"])
    else:
        advice = (
            "a target this close to that is within the method's error, or takes over "
            f"{MAX_STOCK:,} spares of a part"
        )
    numbers = listed([str(n) for n in design[: problem.designs.groups]])
    known = "possible" if judge.surrogates.of(design).has_bounds else "found"
    return UnreachableTargetError(
        f"target {percent(target)} cannot be reached with {numbers} components: the best {known}, "
        f"with unlimited stock, is {percent(best)}; {advice}",
        best,
    )


def _remedies(judge: Judge, design: Design) -> list[str]:
    designs, tables = judge.problem.designs, judge.surrogates.of(design).tables
    features = simplified(designs.build(design)).features
    remedies = [words for feature, words in REMEDIES.items() if feature in features]
    worst = int(np.argmax([table.least_hazard.mean() for table in tables]))
    if design[worst] == designs.limits[worst][1]:
        name = group_names(designs.model)[worst]
        where = f" in {name!r}, which keeps its number if it has no price" if name else ""
        remedies.insert(0, f"install more components{where}")
    return remedies
