"""The paper's tables, figures and numerical claims, each with a computed verdict."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import NamedTuple

from koon.book.experiments import accuracy, instances, trade_offs, variability
from koon.book.experiments.inputs import Inputs
from koon.book.experiments.printed import rounds_to
from koon.markov.size import count_states
from koon.methods.evaluate import evaluate
from koon.model.system import UNLIMITED
from koon.optimization.optimize import optimize

REPLICATED, PARTLY, NOT = "replicated", "partly", "not replicated"


class Claim(NamedTuple):
    """What the paper says and where. ``judged`` adds our value and the verdict."""

    where: str
    what: str
    printed: str
    ours: str = ""
    verdict: str = ""

    def judged(self, ours: str, *tests: bool) -> "Claim":
        """Replicated if every test holds, partly if some do."""
        verdict = REPLICATED if all(tests) else PARTLY if any(tests) else NOT
        return self._replace(ours=ours, verdict=verdict)


def _cells(where: str, what: str, pairs: Iterable[tuple[float, str | None]]) -> Claim:
    matches = [rounds_to(ours, cell) for ours, cell in pairs if cell is not None]
    return Claim(where, what, f"{len(matches)} cells").judged(f"{sum(matches)} agree", *matches)


def _number(where: str, what: str, printed: str, ours: float) -> Claim:
    shown = f"{ours:.{len(printed.partition('.')[2]) + 2}f}"
    return Claim(where, what, printed).judged(shown, rounds_to(ours, printed))


def _listed(section: Callable[[Inputs], Iterator[Claim]]) -> Callable[[Inputs], list[Claim]]:
    return wraps(section)(lambda inputs: list(section(inputs)))


@_listed
def about_the_chain(inputs: Inputs) -> Iterator[Claim]:
    """The claims of section 3.1, each with our value and a verdict."""
    from koon.markov.paper.symbolic import SymbolicChain  # sympy is slow to load in a browser

    drawn, formula = len(SymbolicChain(3, 1, [3]).states), sum(3 + n for n in range(4))
    claim = Claim("Figure 2, 3.1", "Number of states, by the formula with stock", str(formula))
    yield claim.judged(str(drawn), drawn == formula)

    bare, formula = count_states(inputs.plant()), math.comb(6 + 2 * 10, 2 * 10)
    claim = Claim("3.1", "Number of states with no stock (case study)", f"{formula:,}")
    yield claim.judged(f"{bare:,}", bare == formula)

    system, stock = instances.table_2_case(3, 1)
    instant = system.scaled(replacement_time=0)
    exact, product = (evaluate(instant, stock, m).availability for m in ("exact", "approximate"))
    claim = Claim("3.1", "The equations separate when replacement takes no time", "no error")
    ours = f"{100 * (exact - product):.2f} points (Table 2, M = 3, S = 1, with instant fitting)"
    yield claim.judged(ours, abs(exact - product) < 1e-8)


@_listed
def about_accuracy(inputs: Inputs) -> Iterator[Claim]:
    """The claims of section 3.3, each with our value and a verdict."""
    first, second = accuracy.table_1(inputs), accuracy.table_2(inputs)
    for name, table in (("Table 1", first), ("Table 2", second)):
        rows = [(row, row.printed) for row in table if row.printed]
        exact = [(100 * r.exact.availability, p.exact) for r, p in rows]
        approximate = [(100 * r.approximate.availability, p.approximate) for r, p in rows]
        yield _cells(name, "Sizes", [(r.exact.states or 0, str(p.size)) for r, p in rows])
        yield _cells(name, "Exact availabilities", exact)
        yield _cells(name, "Approximate availabilities", approximate)
        yield _cells(name, "Errors", [(abs(r.error), p.error) for r, p in rows])
    sizes = [(r.size, r.printed[0]) for r in accuracy.table_3(inputs) if r.printed]
    yield _cells("Table 3", "Sizes", sizes)

    up = [100 * row.exact.availability for row in first]
    claim = Claim("3.3", "Availabilities in Table 1", "about 95–96%")
    yield claim.judged(f"{min(up):.1f}–{max(up):.1f}%", *(round(p) in (95, 96) for p in up))

    solved = max(row.error for row in first if row.printed and row.printed.exact)
    claim = Claim("3.3", "Largest error in Table 1's solved rows", "at most 0.1")
    ours = f"{solved:.3f}; {max(row.error for row in first):.3f} with the unsolved row"
    yield claim.judged(ours, solved <= 0.1)

    errors = [row.error for row in second if 0.5 <= row.exact.availability <= 0.6]
    claim = Claim("3.3", "Underestimate at 50–60% availability", "1–2 points")
    ours = f"{min(errors):.2f}–{max(errors):.2f}"
    yield claim.judged(ours, *(round(error) in (1, 2) for error in errors))

    separable = [r for r in first + second if len(r.exact.stock) == 1 or not any(r.exact.stock)]
    agree = [abs(row.error) < 1e-7 for row in separable]
    claim = Claim("3.3", "Exact with no stock, or one part type", "no error")
    yield claim.judged(f"{sum(agree)} of {len(agree)} rows", *agree)

    worst, at = max((row.error, row.exact.availability) for row in first + second)
    claim = Claim("6", "Largest error, and where", "about 2, near 50%")
    yield claim.judged(f"{worst:.2f}, at {at:.0%}", round(worst) == 2, round(at, 1) == 0.5)


@_listed
def about_the_case_study(inputs: Inputs) -> Iterator[Claim]:
    """The claims of sections 5.1 and 5.2, each with our value and a verdict."""
    plant = inputs.plant()
    today = evaluate(plant, 0, "approximate")
    yield _number("Table 4, 5.3", "Total failure rate a year", "5.6", plant.failure_rate)
    yield _number("1, 5.2", "Availability today (%)", "92.2", 100 * today.availability)

    ratio = plant.component_price / instances.aggregated(plant).parts[0].price
    claim = Claim("4", "Price of a component over that of a spare", "about 300,000")
    yield claim.judged(f"{ratio:,.0f}", 1e5 < ratio < 1e6)

    three, four = (evaluate(inputs.plant(n), UNLIMITED).availability for n in (3, 4))
    yield _number("Figure 3", "Best availability with N = 3 (%)", "93.46", 100 * three)

    dearest = max(plant.parts, key=lambda part: part.price)
    cheaper = [0 if part is dearest else UNLIMITED for part in plant.parts]
    best = evaluate(inputs.plant(3), cheaper, "approximate").availability
    what = "N = 3 gets by on the cheaper spares (read as: all but the dearest)"
    yield Claim("5.1", what, "90%").judged(f"at most {best:.1%}", best >= 0.9)

    claim = Claim("Figure 4", "One standby is enough", "over 99%")
    yield claim.judged(f"up to {four:.2%}", four > 0.99)

    saving = trade_offs.greedy_saving(plant, 4)
    claim = Claim("5.2", "Saving from two components fewer, at today's availability", "half")
    yield claim.judged(f"{saving:.1%}", round(saving, 1) == 0.5)

    saving = trade_offs.greedy_saving(plant, None)
    claim = Claim("6", "Saving with the best N", "almost 50%")
    yield claim.judged(f"{saving:.1%}", 0.45 <= saving < 0.5)


@_listed
def about_prices_and_times(inputs: Inputs) -> Iterator[Claim]:
    """The claims of sections 5.3 and 5.4, each with our value and a verdict."""
    merged = instances.aggregated(inputs.plant())
    (part,) = merged.parts
    claim = Claim("5.3", "Price of the merged part (printed without its cents)", "5073")
    yield claim.judged(f"{part.price:.2f}", int(part.price) == 5073)
    yield _number("5.3", "Its delivery rate a year", "10.43", 1 / part.lead_time)
    yield _number("5.3", "Its replacement rate a year", "245.8", 1 / part.replacement_time)

    # From no standby and no stock, the better first buy is the one that gains more for its price.
    bare, spare, standby = (
        evaluate(merged.replace(installed=merged.required + extra), stock).availability
        for extra, stock in ((0, 0), (0, 1), (1, 0))
    )
    prices = [fraction * merged.component_price for fraction in trade_offs.PRICE_FRACTIONS]
    better = [p for p in prices if (standby - bare) / p >= (spare - bare) / part.price]
    what = "A component is the better first buy only if cheaper than a spare"
    tests = ((p in better) == (p <= part.price) for p in prices)
    yield Claim("Figure 5", what, "1 panel of 4").judged(f"{len(better)} of {len(prices)}", *tests)

    plan = optimize(trade_offs.with_split(merged, 0), 0.999, evaluator="approximate", check=False)
    what = "With α = 0, spares are cheaper than standbys (tried at 99.9%)"
    claim, n = Claim("Figure 6", what, "no standby needed"), plan.installed
    yield claim.judged(f"N = {n}, S = {plan.stock[0]}", n == merged.required)

    panels = [trade_offs.split_curves(merged.replace(installed=n)) for n in trade_offs.INSTALLED]
    spread = max(abs(curve[-1] - panel[0][-1]) for panel in panels for curve in panel.values())
    claim = Claim("Figure 6", "With α = 1, stock does not help", "lines meet")
    yield claim.judged(f"{100 * spread:.3f} points apart", spread < 1e-9)

    ample = panels[1][max(trade_offs.STOCK_LEVELS)]
    lost = 100 * (ample[0] - ample[trade_offs.SPLITS.index(0.2)])
    what = "From α = 0.2, replacement matters (read as: over a point)"
    claim = Claim("Figure 6", what, "cannot be ignored")
    yield claim.judged(f"{lost:.1f} points at N = 4, S = 5", lost > 1)


@_listed
def about_variability(inputs: Inputs) -> Iterator[Claim]:
    """A range is tested as the whole spread and as ±, allowing three standard errors."""
    drops = [variability.drop(inputs, panel, "C²", "part") for panel in variability.PANELS]
    ranges = (0.6, 1.6, 0.2, 0.2)
    for panel, printed, (_, error) in zip(variability.PANELS, ranges, drops, strict=True):
        up = [run.availability for run in variability.line(inputs, panel)]
        spread = 100 * (max(up) - min(up))
        tests = spread - 3 * error <= printed, (spread - 3 * error) / 2 <= printed
        claim = Claim("Figure 7", f"{panel.title}: range in points", str(printed))
        yield claim.judged(f"{spread:.2f}, that is ±{spread / 2:.2f}", *tests)

    claim = Claim("Figure 7", "Less variable lifetimes raise availability", "they do")
    ours = " and ".join(f"{gain:+.2f}" for gain, _ in drops[:2]) + " points"
    yield claim.judged(ours, *(gain > 3 * error for gain, error in drops[:2]))
