"""The first page of a plant's report: all that a manager needs, with no word of methods.

What a user typed appears only in tables and boxes, as text.
"""

from html import escape

from koon.analysis.study import Choice, Study
from koon.book.passages.show import html, say, table
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.order import Order
from koon.text import amount, chance_in_words, counted, hours_a_year, money, percent

NAMED = 4  # differences between two orders that are spelt out


def _aim(study: Study) -> str:
    if study.downtime_cost is not None:
        hour = money(round(study.downtime_cost / HOURS_PER_YEAR, 2), study.currency)
        return f"the least yearly cost, with an hour down at {hour}"
    if study.target is None:
        return "today's availability"
    aim = f"{percent(study.goal)} availability ({hours_a_year(1 - study.goal)} hours down a year)"
    return f"{aim}, with a chance of {study.confidence:.0%}" if study.confidence else aim


def _payback(study: Study) -> str:
    saved = study.yearly(study.today)[1] - study.yearly(study.chosen)[1]
    if not study.chosen.cost or saved <= 0 or study.from_scratch:
        return ""
    years = study.chosen.cost / saved
    time = f"{years:.1f} years" if years >= 2 else f"{12 * years:.1f} months"
    time = "under a month" if 12 * years < 1 else time
    sum_saved = money(round(saved), study.currency)
    return (
        f" That saves {sum_saved} a year in downtime, and pays the order back in **{time}**, "
        "not counting the cost of owning it."
    )


def decision(study: Study) -> None:
    plan, today, chosen = study.plan, study.today, study.chosen
    if bought := chosen.order.in_words:
        action = f"**Buy {bought}, for {money(plan.to_pay, study.currency)}.**"
        change = (
            f"Expected downtime goes from **{hours_a_year(today.unavailability)}** to "
            f"**{hours_a_year(chosen.unavailability)} hours a year**."
        )
    else:
        asked = study.target is not None or study.downtime_cost is not None
        action = "**Buy nothing.** What you own is enough." if asked else "**No target was set.**"
        change = f"The plant is down **{hours_a_year(today.unavailability)} hours a year**."
    groups = study.system.members
    basis = (
        " This prices a new plant: nothing counts as owned, so even today's is priced as new."
        if study.from_scratch
        else f" You own {counted(sum(g.installed for g in groups), 'machine')}, of which "
        f"{sum(g.required for g in groups)} must run."
    )
    if any(line.to_buy and not line.price for line in chosen.order.machines):
        basis += " **The total leaves out machines that have no price.**"
    if not study.plan_with_todays_components:
        basis += " With today's machines, no stock of spares meets the aim."
    say(f"{action} {change}{_payback(study)} The aim is {_aim(study)}.{basis}")
    if plan.note:
        warning = f"<b>Warning:</b> {escape(plan.note.rstrip('.'))}."
        html(f'<div class="input unchecked">{warning}</div>', plan.note)

    verdict = "Chance of the target" if study.confidence else "Meets the aim"
    verdict = verdict if study.downtime_cost is None else "Yearly cost"
    table(
        ["Choice", "To pay", "Hours down a year", "Time up", verdict, "Change to the order"],
        [_row(study, name, choice, chosen.order) for name, choice in study.choices.items()],
    )
    say(_how_sure(study))


def _row(study: Study, name: str, choice: Choice, chosen: Order) -> list[str]:
    result, order = choice.result, choice.order
    pairs = zip([*order.machines, order.crews], [*chosen.machines, chosen.crews], strict=True)
    kinds = [f"{line.group} machine".strip() for line in order.machines] + ["crew"]
    changes: list[tuple[float, str]] = [
        (line.wanted - usual.wanted, kind) for (line, usual), kind in zip(pairs, kinds, strict=True)
    ]
    levels = zip(order.stock, chosen.stock, chosen.system.parts, strict=True)
    changes += [
        (level - usual, part.label)
        for level, usual, part in sorted(levels, key=lambda x: -abs(x[0] - x[1]) * x[2].price)
    ]
    words = [f"{'+' if n > 0 else '−'}{abs(n):,} × {what}" for n, what in changes if n]
    if len(words) > NAMED:
        words[NAMED - 1 :] = [f"and {len(words) - NAMED + 1:,} smaller changes"]
    difference = ", ".join(words) if order.in_words else "buy nothing"
    difference = "" if name == "Today" or order == chosen else difference
    missed = 1 - study.goal < result.unavailability * (1 - (result.error or 0)) - 1e-15
    verdict = "no" if missed else "yes"
    if study.confidence and (risk := study.risk(choice)):
        verdict = chance_in_words(risk.chance_of_target or 0)
    if study.downtime_cost is not None:
        verdict = amount(round(sum(study.yearly(choice))))
    cost, down = money(order.total, study.currency), hours_a_year(result.unavailability)
    return [name, cost, down, percent(result.availability), verdict, difference]


def _how_sure(study: Study) -> str:
    best, worse = study.chosen.result, study.with_higher_rates
    good = f"is good to about {max(best.error or 0, 0.01):.0%}"
    good = "has an error of unknown size" if best.error is None else good
    sentences = [f"**How sure is this?** The calculation {good}"]
    if not study.simulations:
        sentences[0] += ", but **no simulation has checked it**."
    elif (run := study.simulations[-1]).note:
        sentences[0] += "; a simulation was too short to confirm it."
    elif study.agrees(run):
        sentences[0] += ", and a simulation agrees with it."
    else:
        sentences[0] += ", but **a simulation disagrees with it**: see the appendix."
    if risk := study.risk(study.chosen):
        most, least = (hours_a_year(1 - end) for end in risk.interval)
        sentences.append(
            f"The data are less sure. With a chance of 90% the true downtime lies between "
            f"**{least} and {most} hours** a year."
        )
        if (chance := risk.chance_of_target) is not None:
            sentences.append(f"The chance of meeting the aim is **{chance_in_words(chance)}**.")
    else:
        verdict = "still meets" if worse.availability >= study.goal else "misses"
        sentences.append(
            "The data are less sure. If parts fail 20% more often than the file says, expect "
            f"{hours_a_year(worse.unavailability)} hours a year"
            + ("." if study.downtime_cost is not None else f", which {verdict} the aim.")
        )

    if frequency := best.outage_frequency:
        often = f"{frequency:,.1f} times a year"
        if frequency < 1:
            often = f"once in {1 / frequency:,.{1 if frequency > 0.1 else 0}f} years"
        sentences.append(
            f"Single years will differ: the plant stops about {often}, for "
            f"{best.mean_outage_length * HOURS_PER_YEAR:,.0f} hours on average."
        )
    if not study.safer:
        sentences.append("We found no clearly safer choice.")
    return " ".join(sentences)


def shopping_list(study: Study) -> None:
    plan, order = study.plan, study.chosen.order
    wholes = [(f"Whole machine{line.group and ', '}{line.group}", line) for line in order.machines]
    rows = [
        [name, line.to_buy, amount(line.price) if line.price else "not given", "to be asked"]
        + [amount(line.cost)]
        for name, line in [*wholes, ("Crew", order.crews)]
        if line.to_buy
    ]
    for part, count, cost in zip(plan.system.parts, order.spares, order.spare_costs, strict=True):
        if count:
            days = part.lead_time * DAYS_PER_YEAR
            lead = counted(round(days), "day") if days >= 1 else "under a day"
            rows.append([part.label, amount(count), amount(part.price), lead, amount(cost)])
    if not rows:
        return say("Nothing.")
    unit = f" ({study.currency})" if study.currency else ""
    table(
        ["Item", "Quantity", f"Unit price{unit}", "Lead time", f"To pay{unit}"],
        [*rows, ["Total to pay", "", "", "", amount(order.total)]],
        "The gain starts when these have arrived. From then on, reorder each spare as it is used.",
    )
