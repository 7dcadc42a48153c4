"""Each misprint in the paper, with evidence computed by following it as printed."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from koon.book.experiments import printed
from koon.book.experiments.instances import aggregated, case_study, table_1_case
from koon.book.experiments.trade_offs import greedy_saving
from koon.markov.paper.single_part import state_probabilities
from koon.methods.enumeration import enumerate_product_form, sojourn_rates
from koon.methods.evaluate import evaluate
from koon.model.system import UNLIMITED, Stock, System


class Misprint(NamedTuple):
    where: str
    as_printed: str
    correction: str
    evidence: str = ""

    def shown_by(self, evidence: str) -> "Misprint":
        return self._replace(evidence=evidence)


def misprints() -> list[Misprint]:
    """The slips in the printed formulas, each with a calculation that shows it."""
    system, stock = table_1_case(4, 1)
    return [*_in_the_chain(system, stock), *_in_the_approximation(system, stock), *_in_the_rest()]


def _in_the_chain(system: System, stock: Stock) -> Iterator[Misprint]:
    row, first = printed.TABLE_1[4, 1], evaluate(system, stock, "exact")
    installed, k, level = system.installed, system.required, int(stock[0])
    slip = Misprint("Equation (1)", "uses n, the number failed", "N − n, the number working")
    yield slip.shown_by("At n = 0 both terms vanish, so a new plant would never fail.")

    p = state_probabilities(system, level)
    up = sum(x for (n, s), x in p.items() if max(n + s - level, 0) <= system.standbys)
    yield Misprint("Set U, 3.1", "Σ(nᵢ + sᵢ − Sᵢ)⁺ ≤ N − k", "Σnᵢ ≤ N − k").shown_by(
        f"It counts a waiting component twice. Table 1's first row would be {up:.2%}; "
        f"corrected it is {first.availability:.2%}, and the table has {row.exact}%."
    )

    overlapping = sum(j / k * sum(first.failed[: installed - j + 1]) for j in range(1, k + 1))
    yield Misprint("Sets Uⱼ, 3.1", "≤ N − j", "exactly j running, for j < k").shown_by(
        f"The sets overlap. With fⱼ = j/k that row's effectiveness would be {overlapping:.2f}, "
        f"above 1; corrected it is {first.effectiveness():.3f}."
    )

    count = sum(level + n for n in range(installed + 1))
    yield Misprint(
        "State count, 3.1",
        "factors Sᵢ + nᵢ, in C(N+M+1, M+1) terms",
        "factors Sᵢ + nᵢ + 1, in C(N+M, M) terms",
        f"For that row it gives {count} states in {math.comb(installed + 2, 2)} terms. The "
        f"chain has {first.states} in {installed + 1}, and the table says {row.size}.",
    )


def _in_the_approximation(system: System, stock: Stock) -> Iterator[Misprint]:
    (part,), loads = system.parts, system.loads
    alpha = sojourn_rates(system, part, UNLIMITED)
    shifted = [
        alpha[n - 1] * loads[n] / loads[n - 1] * part.replacement_time
        for n in range(1, system.installed + 1)
    ]
    ratios = ", ".join(f"{x:.2f}" for x in shifted)
    slip = Misprint("Equations (4), (6)", "λ at n", "λ at n − 1")
    yield slip.shown_by(
        f"With unlimited stock α/μ must be 1 for every n. As printed it is {ratios}."
    )

    yield Misprint("Equation (5)", "products over 0…n and 0…nⱼ", "over 0…n − 1 and 1…nⱼ").shown_by(
        "It needs α(0), which (4) leaves undefined, and λ(N) = 0 would make a total failure "
        "impossible."
    )

    p_zero = enumerate_product_form(system, stock)[(0,)]
    slip = Misprint("Algorithm 3.1, line 9", "the sum leaves out n = 0", "it includes it")
    yield slip.shown_by(f"That row's probabilities would add up to {1 / (1 - p_zero):.2f}.")


def _in_the_rest() -> Iterator[Misprint]:
    yield Misprint(
        "Algorithm 4.1",
        "Aⁿ is not updated in the inner loop; m and i are mixed; > against the target",
        "update it; one index; ≥",
        "The inner loop's condition never changes, so it could not end.",
    )

    plant = case_study()
    ratio = plant.component_price / aggregated(plant).parts[0].price
    slip = Misprint("Section 4", "price ratio about 300,000", "about 300")
    yield slip.shown_by(f"Component over average spare is {ratio:.0f}.")

    four, three = (greedy_saving(plant, n) for n in (4, 3))
    slip = Misprint("Section 5.2", "half the cost, with two components fewer", "with three fewer")
    yield slip.shown_by(f"N = 4 saves {four:.0%} and N = 3 saves {three:.0%}.")

    yield Misprint("Section 5.4", "Table 6", "Figure 6", "The paper has four tables.")
    slip = Misprint("Section 5.5", "both C² and coefficient of variation", "ambiguous")
    yield slip.shown_by("Our version of the figure shows both readings.")
