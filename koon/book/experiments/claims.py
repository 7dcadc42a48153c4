"""The paper's tables, figures and numerical claims, each with a computed verdict."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from koon.book.experiments import accuracy, instances, trade_offs, variability
from koon.book.experiments.inputs import Inputs
from koon.book.experiments.printed import rounds_to
from koon.markov.paper.symbolic import SymbolicChain
from koon.markov.size import count_states
from koon.methods.evaluate import evaluate
from koon.model.system import UNLIMITED, System
from koon.optimization.optimize import optimize

REPLICATED, PARTLY, NOT = "replicated", "partly", "not replicated"


class Claim(NamedTuple):
    where: str
    what: str
    printed: str
    ours: str
    verdict: str


def verdict(*tests: bool) -> str:
    """Replicated if every test holds, partly if some do."""
    return REPLICATED if all(tests) else PARTLY if any(tests) else NOT


def _cells(where: str, what: str, pairs: Iterable[tuple[float, str | None]]) -> Claim:
    matches = [rounds_to(ours, cell) for ours, cell in pairs if cell is not None]
    return Claim(where, what, f"{len(matches)} cells", f"{sum(matches)} agree", verdict(*matches))


def _number(where: str, what: str, printed: str, ours: float) -> Claim:
    shown = f"{ours:.{len(printed.partition('.')[2]) + 2}f}"
    return Claim(where, what, printed, shown, verdict(rounds_to(ours, printed)))


def about_the_chain(inputs: Inputs) -> list[Claim]:
    """The claims of section 3.1, each with our value and a verdict."""
    drawn = len(SymbolicChain(3, 1, [3]).states)
    as_printed = sum(3 + n for n in range(4))
    bare, formula = count_states(inputs.plant()), math.comb(6 + 2 * 10, 2 * 10)
    system, stock = instances.table_2_case(3, 1)
    instant = system.scaled(replacement_time=0)
    exact, product = (evaluate(instant, stock, m).availability for m in ("exact", "approximate"))
    return [
        Claim(
            "Figure 2, 3.1",
            "Number of states, by the formula with stock",
            str(as_printed),
            str(drawn),
            verdict(drawn == as_printed),
        ),
        Claim(
            "3.1",
            "Number of states with no stock (case study)",
            f"{formula:,}",
            f"{bare:,}",
            verdict(bare == formula),
        ),
        Claim(
            "3.1",
            "The equations separate when replacement takes no time",
            "no error",
            f"{100 * (exact - product):.2f} points (Table 2, M = 3, S = 1, with instant fitting)",
            verdict(abs(exact - product) < 1e-8),
        ),
    ]


def _about_a_table(name: str, table: Iterable[accuracy.Row]) -> list[Claim]:
    rows = [(row, row.printed) for row in table if row.printed]
    columns: dict[str, list[tuple[float, str | None]]] = {
        "Sizes": [(r.exact.states or 0, str(p.size)) for r, p in rows],
        "Exact availabilities": [(100 * r.exact.availability, p.exact) for r, p in rows],
        "Approximate availabilities": [
            (100 * r.approximate.availability, p.approximate) for r, p in rows
        ],
        "Errors": [(abs(r.error), p.error) for r, p in rows],
    }
    return [_cells(name, what, pairs) for what, pairs in columns.items()]


def about_accuracy(inputs: Inputs) -> list[Claim]:
    """The claims of section 3.3, each with our value and a verdict."""
    first, second = accuracy.table_1(inputs), accuracy.table_2(inputs)
    sizes = ((r.size, r.printed[0]) for r in accuracy.table_3(inputs) if r.printed)
    percents = [100 * row.exact.availability for row in first]
    solved = max(row.error for row in first if row.printed and row.printed.exact)
    worst = max(first + second, key=lambda row: row.error)
    middling = [row.error for row in second if 0.5 <= row.exact.availability <= 0.6]
    separable = [r for r in first + second if len(r.exact.stock) == 1 or not any(r.exact.stock)]
    return [
        *_about_a_table("Table 1", first),
        *_about_a_table("Table 2", second),
        _cells("Table 3", "Sizes", sizes),
        Claim(
            "3.3",
            "Availabilities in Table 1",
            "about 95–96%",
            f"{min(percents):.1f}–{max(percents):.1f}%",
            verdict(*(round(p) in (95, 96) for p in percents)),
        ),
        Claim(
            "3.3",
            "Largest error in Table 1's solved rows",
            "at most 0.1",
            f"{solved:.3f}; {max(row.error for row in first):.3f} with the unsolved row",
            verdict(solved <= 0.1),
        ),
        Claim(
            "3.3",
            "Underestimate at 50–60% availability",
            "1–2 points",
            f"{min(middling):.2f}–{max(middling):.2f}",
            verdict(*(round(error) in (1, 2) for error in middling)),
        ),
        Claim(
            "3.3",
            "Exact with no stock, or one part type",
            "no error",
            f"{sum(abs(r.error) < 1e-7 for r in separable)} of {len(separable)} rows",
            verdict(*(abs(r.error) < 1e-7 for r in separable)),
        ),
        Claim(
            "6",
            "Largest error, and where",
            "about 2, near 50%",
            f"{worst.error:.2f}, at {worst.exact.availability:.0%}",
            verdict(round(worst.error) == 2, round(worst.exact.availability, 1) == 0.5),
        ),
    ]


def about_the_case_study(inputs: Inputs) -> list[Claim]:
    """The claims of sections 5.1 and 5.2, each with our value and a verdict."""
    plant, bare = inputs.plant(), inputs.plant(3)
    today = evaluate(plant, 0, "approximate")
    ratio = plant.component_price / instances.aggregated(plant).parts[0].price
    dearest = max(plant.parts, key=lambda part: part.price)
    cheaper = evaluate(bare, [0 if p is dearest else UNLIMITED for p in plant.parts], "approximate")
    three, four = (evaluate(inputs.plant(n), UNLIMITED).availability for n in (3, 4))
    with_four, with_best = (trade_offs.greedy_saving(plant, n) for n in (4, None))
    return [
        _number("Table 4, 5.3", "Total failure rate a year", "5.6", plant.failure_rate),
        _number("1, 5.2", "Availability today (%)", "92.2", 100 * today.availability),
        Claim(
            "4",
            "Price of a component over that of a spare",
            "about 300,000",
            f"{ratio:,.0f}",
            verdict(1e5 < ratio < 1e6),
        ),
        _number("Figure 3", "Best availability with N = 3 (%)", "93.46", 100 * three),
        Claim(
            "5.1",
            "N = 3 gets by on the cheaper spares (read as: all but the dearest)",
            "90%",
            f"at most {cheaper.availability:.1%}",
            verdict(cheaper.availability >= 0.9),
        ),
        Claim(
            "Figure 4",
            "One standby is enough",
            "over 99%",
            f"up to {four:.2%}",
            verdict(four > 0.99),
        ),
        Claim(
            "5.2",
            "Saving from two components fewer, at today's availability",
            "half",
            f"{with_four:.1%}",
            verdict(round(with_four, 1) == 0.5),
        ),
        Claim(
            "6",
            "Saving with the best N",
            "almost 50%",
            f"{with_best:.1%}",
            verdict(0.45 <= with_best < 0.5),
        ),
    ]


def spare_beats_component(merged: System) -> bool:
    """Whether, from no standby and no stock, a first spare gains more for its price."""
    bare, spare, standby = (
        evaluate(merged.replace(installed=merged.required + extra), stock).availability
        for extra, stock in ((0, 0), (0, 1), (1, 0))
    )
    return (spare - bare) / merged.parts[0].price > (standby - bare) / merged.component_price


def about_prices_and_times(inputs: Inputs) -> list[Claim]:
    """The claims of sections 5.3 and 5.4, each with our value and a verdict."""
    merged = instances.aggregated(inputs.plant())
    (part,) = merged.parts
    prices = [fraction * merged.component_price for fraction in trade_offs.PRICE_FRACTIONS]
    spare_first = [spare_beats_component(merged.replace(component_price=p)) for p in prices]
    return [
        Claim(
            "5.3",
            "Price of the merged part (printed without its cents)",
            "5073",
            f"{part.price:.2f}",
            verdict(int(part.price) == 5073),
        ),
        _number("5.3", "Its delivery rate a year", "10.43", 1 / part.lead_time),
        _number("5.3", "Its replacement rate a year", "245.8", 1 / part.replacement_time),
        Claim(
            "Figure 5",
            "A component is the better first buy only if cheaper than a spare",
            "1 panel of 4",
            f"{spare_first.count(False)} of {len(prices)}",
            verdict(
                *(first == (p > part.price) for first, p in zip(spare_first, prices, strict=True))
            ),
        ),
        *_about_the_split_of_time(merged),
    ]


def _about_the_split_of_time(merged: System) -> list[Claim]:
    panels = [trade_offs.split_curves(merged.replace(installed=n)) for n in trade_offs.INSTALLED]
    spread = max(abs(curve[-1] - panel[0][-1]) for panel in panels for curve in panel.values())
    instant = optimize(
        trade_offs.with_split(merged, 0), 0.999, evaluator="approximate", check=False
    )
    ample = panels[1][max(trade_offs.STOCK_LEVELS)]
    lost = 100 * (ample[0] - ample[trade_offs.SPLITS.index(0.2)])
    return [
        Claim(
            "Figure 6",
            "With α = 0, spares are cheaper than standbys (tried at 99.9%)",
            "no standby needed",
            f"N = {instant.installed}, S = {instant.stock[0]}",
            verdict(instant.installed == merged.required),
        ),
        Claim(
            "Figure 6",
            "With α = 1, stock does not help",
            "lines meet",
            f"{100 * spread:.3f} points apart",
            verdict(spread < 1e-9),
        ),
        Claim(
            "Figure 6",
            "From α = 0.2, replacement matters (read as: over a point)",
            "cannot be ignored",
            f"{lost:.1f} points at N = 4, S = 5",
            verdict(lost > 1),
        ),
    ]


def about_variability(inputs: Inputs) -> list[Claim]:
    """A range is tested as the whole spread and as ±, allowing three standard errors."""
    claims = []
    for panel, printed in zip(variability.PANELS, (0.6, 1.6, 0.2, 0.2), strict=True):
        runs = variability.line(inputs, panel)
        spread = 100 * (max(r.availability for r in runs) - min(r.availability for r in runs))
        _, error = variability.drop(inputs, panel, "C²", "part")
        tests = spread - 3 * error <= printed, (spread - 3 * error) / 2 <= printed
        what, ours = f"{panel.title}: range in points", f"{spread:.2f}, that is ±{spread / 2:.2f}"
        claims.append(Claim("Figure 7", what, str(printed), ours, verdict(*tests)))
    drops = [variability.drop(inputs, panel, "C²", "part") for panel in variability.PANELS[:2]]
    ours = " and ".join(f"{gain:+.2f}" for gain, _ in drops) + " points"
    rises = verdict(*(gain > 3 * error for gain, error in drops))
    what = "Less variable lifetimes raise availability"
    return [*claims, Claim("Figure 7", what, "they do", ours, rises)]


SECTIONS = (
    about_the_chain,
    about_accuracy,
    about_the_case_study,
    about_prices_and_times,
    about_variability,
)
