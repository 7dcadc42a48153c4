"""The parts of a report that price the downtime."""

from koon.analysis.study import Choice, Study
from koon.book.passages.show import say, table
from koon.model.calendar import HOURS_PER_YEAR
from koon.text import amount, hours_a_year, money


def yearly(study: Study, choice: Choice) -> tuple[float, float]:
    """What owning everything costs in a year, and what the downtime does."""
    order = choice.order
    owned = choice.result.cost + order.crews.wanted * order.crew_price
    return owned * (study.carrying_rate or 0), choice.unavailability * (study.downtime_cost or 0)


def payback(study: Study) -> str:
    today, plan = study.choice(study.system, study.stock), study.chosen
    saved = yearly(study, today)[1] - yearly(study, plan)[1]
    if not plan.cost or saved <= 0 or study.from_scratch:
        return ""
    years = plan.cost / saved
    time = f"{years:.1f} years" if years >= 2 else f"{12 * years:.1f} months"
    time = "under a month" if 12 * years < 1 else time
    sum_saved = money(round(saved), study.currency)
    return (
        f" That saves {sum_saved} a year in downtime, and pays the order back in **{time}**, "
        "not counting the cost of owning it."
    )


def running_costs(study: Study) -> None:
    if study.downtime_cost is None:
        return
    say("## The yearly cost")
    choices = {"Today": study.choice(study.system, study.stock), "Recommended": study.chosen}
    rows = []
    for name, choice in choices.items():
        owning, down = yearly(study, choice)
        result, system = choice.result, choice.order.system
        groups = zip(system.members, result.groups.values() or [result], strict=True)
        used = sum(
            sum(p * load for p, load in zip(own.failed, group.loads, strict=True))
            * sum(part.component_rate * part.price for part in group.parts)
            for group, own in groups
        )
        rows.append([name, *(amount(round(x)) for x in (owning, down, owning + down, used))])
    table(
        ["", "Owning", "Downtime", "Running cost", "Spares used"],
        rows,
        f"A year, with owning at {study.carrying_rate:.1%} of the price. Spares that are used up "
        "cost about the same under any plan, so they play no part in the choice.",
    )
    say("## If an hour down costs less, or more")
    rows = []
    for factor, plan in study.plans_by_price.items():
        best, cost = study.choice(plan.system, plan.stock), factor * study.downtime_cost
        loss = (study.carrying_rate or 0) * (study.chosen.cost - best.cost)
        loss += cost * (study.chosen.unavailability - best.unavailability)
        rows.append(
            [amount(round(cost / HOURS_PER_YEAR, 2)), best.order.in_words or "nothing"]
            + [amount(best.cost), hours_a_year(best.unavailability), amount(round(max(loss, 0)))]
        )
    table(
        ["An hour down", "Best order", "To pay", "Hours down a year", "Lost a year"],
        rows,
        "The last column is what keeping to the recommended order would then lose.",
    )
