"""The sections of a plant's report. Part names appear only in tables and figures, as text."""

from koon.analysis.study import FIELDS, IDLE, Study
from koon.book.figures import beyond, charts
from koon.book.passages.paper_tables import parts_table
from koon.book.passages.show import figure, say, table
from koon.model.calendar import HOURS_PER_YEAR
from koon.model.order import all_crews, group_names
from koon.report.decision import decision as decision
from koon.report.decision import shopping_list as shopping_list
from koon.report.money import running_costs as running_costs
from koon.text import amount, counted, error_in_words, hours_a_year, method_in_words, percent

PARTS_DRAWN = 15


def surplus(study: Study) -> None:
    lines = zip(study.system.parts, study.plan.stock, study.surplus, strict=True)
    rows = [
        [p.label, amount(level), amount(level - extra), extra] for p, level, extra in lines if extra
    ]
    if not rows:
        return say("Every spare that is held is needed.")
    say(
        f"Together these spares remove less than {IDLE:.0%} of the downtime, and the aim is met "
        "without them. They need not be reordered when they are used. That frees no money today, "
        "and none is counted."
    )
    table(["Part", "Held", "Needed", "Surplus"], rows)


def frontier(study: Study) -> None:
    today = study.choice(study.system, study.stock)
    marks = {
        "today": (today.cost, today.unavailability),
        "recommended": (study.plan.to_pay, study.recommended.unavailability),
    }
    drawing = beyond.frontier(study.frontier, marks, HOURS_PER_YEAR)
    unit = f" ({study.currency})" if study.currency else ""
    drawing.axes[0].set_xlabel(f"Money to pay{unit}", parse_math=False)
    figure(
        drawing,
        "What other sums would buy. Lower and further left is better.",
        "Downtime against the money to pay, for the best plans and for today.",
    )


def causes(study: Study) -> None:
    names = [part.label for part in study.system.parts]
    for when, result in (("today", study.today), ("under the recommended plan", study.recommended)):
        hours = [HOURS_PER_YEAR * result.unavailability * x for x in result.downtime_share]
        ranked = sorted(zip(hours, names, strict=True), key=lambda pair: -pair[0])[:PARTS_DRAWN]
        drawing = charts.ranking(
            [name for _, name in ranked], [h for h, _ in ranked], "Downtime (hours a year)"
        )
        which = "part" if len(ranked) == len(names) else f"part, for the {len(ranked)} worst"
        caption = f"Downtime {when}, by {which}."
        figure(drawing, caption, f"{caption} The largest is {ranked[0][1]}.", fonts="none")


def sensitivity(study: Study) -> None:
    def spans(changes: dict[str, list[float]]) -> list[str]:
        return [" to ".join(map(hours_a_year, changes[field])) for field in FIELDS]

    everything, each = study.sensitivities
    worst = max(everything, key=lambda field: everything[field][1])
    say(
        f"The plan is down {hours_a_year(study.recommended.unavailability)} hours a year. The "
        f"{worst.replace('_', ' ')}s matter most. The table estimates what errors in the data "
        "would do, for the parts that matter most."
    )
    labels = {part.name: part.label for part in study.system.parts}
    if study.risk:
        shares = list(study.risk.importance.items())[:5]
        table(
            ["Part", "Share of the doubt"],
            [[labels[name], f"{share:.0%}"] for name, share in shares if share],
            "The parts whose uncertain data matter most. Better records help most at the top.",
        )
    ranked = sorted(each, key=lambda name: -max(high for _, high in each[name].values()))
    table(
        ["Part", "Failure rate", "Replacement time", "Lead time"],
        [
            ["All parts together", *spans(everything)],
            *([labels[name], *spans(each[name])] for name in ranked[:PARTS_DRAWN]),
        ],
        "Downtime in hours a year, with that input 20% lower and 20% higher.",
    )


def stock_levels(study: Study) -> None:
    lines = zip(study.system.parts, study.stock, study.plan.stock, study.plan.to_buy, strict=True)
    table(
        ["Part", "Held today", "Stock in the plan", "To buy"],
        [[part.label, *map(amount, numbers)] for part, *numbers in lines],
    )


def methods(study: Study) -> None:
    best = study.recommended
    say(
        f"All choices are compared by {method_in_words(best.method)}, whose error for the plan is "
        f"{error_in_words(best.error)}. The plan is {study.plan.standing}. The surplus, and the "
        "changes in the table of errors, are estimated by a quicker method."
    )


def simulation_check(study: Study) -> None:
    computed = study.recommended.availability
    openings = [
        "A simulation of the recommended plan",
        "Chance alone does that once in a hundred checks, so we looked again. A second simulation",
    ]
    for opening, run in zip(openings, study.simulations, strict=False):
        low, high = run.interval
        outcome = (
            f"Its 99% interval runs from {percent(low, 3)} to {percent(high, 3)}. The calculated "
            f"{percent(computed, 3)} {'agrees' if study.agrees(run) else '**does not agree**'}."
        )
        if run.note:
            outcome = f"It neither confirms nor refutes the calculation: {run.note} years."
        say(
            f"{opening}, {run.replications} runs of {run.horizon:,g} years, saw {run.outages:,} "
            f"outages and an availability of {percent(run.availability, 3)}. {outcome}"
        )


def assumptions(study: Study) -> None:
    model, names = study.system, group_names(study.system)
    table(
        ["Group", "Machines today", "Needed", "Hot at most", "Warm at most", "Crews"],
        [
            [name or "The plant", g.installed, g.required, g.hot]
            + [f"{g.warm}, at {g.warm_factor:.0%} of the rate" if g.warm else 0]
            + [g.crews or (f"{model.crews}, shared" if model.crews else "enough")]
            for name, g in zip(names, model.members, strict=True)
        ],
        "The plant is up while each group has the machines that it needs. Other standbys are cold.",
    )
    left_out = {
        "common causes": "Parts fail independently: causes such as a power cut are not included.",
        "failed starts": "A standby always starts.",
        "wear": "Parts fail at constant rates, and do not wear out.",
    }
    lines = [text for feature, text in left_out.items() if feature not in model.features]
    if crews := all_crews(study.plan.system):
        number = counted(crews, "crew")
        lines.append(f"The plan has {number}. Jobs are taken in turn, and finished.")
    say("\n".join(f"- {line}" for line in [*lines, "A standby that starts takes over at once."]))


def data(study: Study) -> None:
    for name, group in zip(group_names(study.system), study.system.members, strict=True):
        title = f"{name}. " if name else ""
        parts_table(group, f"{title}Failures are those of all copies in one machine.")
        rows = [
            [p.label, f"{p.common_cause:.3g}", f"{p.start_failure:.3g}"]
            + [f"{p.lifetime.weibull_shape:.3g}" if p.lifetime else "1"]
            for p in group.parts
            if p.common_cause or p.start_failure or p.lifetime
        ]
        if rows:
            table(["Part", "Common cause", "Failure to start", "Weibull shape"], rows)
