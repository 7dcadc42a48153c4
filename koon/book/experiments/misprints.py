"""Each misprint in the paper, with evidence computed by following it as printed."""

import math
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from koon.book.experiments import printed
from koon.book.experiments.instances import aggregated, case_study, table_1_case
from koon.book.experiments.trade_offs import greedy_saving
from koon.markov.paper.single_part import state_probabilities
from koon.methods.enumeration import enumerate_product_form, sojourn_rates
from koon.methods.evaluate import evaluate
from koon.model.system import UNLIMITED


class Misprint(NamedTuple):
    where: str
    as_printed: str
    correction: str
    evidence: str


def misprints() -> list[Misprint]:
    """The slips in the printed formulas, each with a calculation that shows it."""
    slips = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    numbers = _evidence()
    return [
        Misprint(where, slip["as_printed"], slip["correction"], slip["evidence"].format(**numbers))
        for where, slip in slips.items()
    ]


def _evidence() -> dict[str, Any]:
    """What the printed formulas give for the first row of Table 1, and for the case study."""
    plant, (system, stock) = case_study(), table_1_case(4, 1)
    installed, k, level = system.installed, system.required, int(stock[0])
    exact, p = evaluate(system, stock, "exact"), state_probabilities(system, level)
    (part,), loads = system.parts, system.loads
    alpha = sojourn_rates(system, part, UNLIMITED)
    shifted = [alpha[n - 1] * loads[n] / loads[n - 1] for n in range(1, installed + 1)]
    return {
        "table": printed.TABLE_1[4, 1],
        "exact": exact,
        "up": sum(x for (n, s), x in p.items() if max(n + s - level, 0) <= system.standbys),
        "overlapping": sum(j / k * sum(exact.failed[: installed - j + 1]) for j in range(1, k + 1)),
        "effectiveness": exact.effectiveness(),
        "printed_states": sum(level + n for n in range(installed + 1)),
        "printed_terms": math.comb(installed + 2, 2),
        "terms": installed + 1,
        "shifted_ratios": ", ".join(f"{rate * part.replacement_time:.2f}" for rate in shifted),
        "total_probability": 1 / (1 - enumerate_product_form(system, stock)[(0,)]),
        "price_ratio": plant.component_price / aggregated(plant).parts[0].price,
        "saving": {n: greedy_saving(plant, n) for n in (4, 3)},
    }
