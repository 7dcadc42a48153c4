"""The command that turns a log of work orders into a parts table."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import koon
from koon.cli import output
from koon.cli.options import PATH, reading_options, show_remarks, take_reading_options, worded
from koon.errors import InputError
from koon.files import check_destination
from koon.model import checks
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.text import counted


@click.command()
@click.argument("log", type=PATH)
@click.option(
    "--running-hours",
    type=float,
    help="Of all machines together, within the window. Hot standbys count, and cold ones do not.",
)
@click.option("--running", type=float, help="Instead: how many machines ran, on average.")
@click.option("--from", "start", metavar="DATE", help="The first day that the records cover.")
@click.option("--to", "end", metavar="DATE", help="The last day.")
@click.option(
    "--dates",
    type=click.Choice(["day-first", "month-first", "year-first"]),
    help="The order in a date such as 03/04/21.",
)
@click.option(
    "--planned",
    multiple=True,
    metavar="TYPE",
    help="A work type that is no failure, or none. It may be repeated.",
)
@click.option("--table", type=PATH, help="A parts table to update. It is not written over.")
@click.option("--trust", type=float, help="Keep the table's rates as evidence, with this cv.")
@click.option("--group", help="The group of the table whose machines the log is about.")
@click.option("--output", "path", type=PATH, default="fitted.csv", show_default=True)
@reading_options
def fit(log: Path, path: Path, **options: Any) -> None:
    """Failure rates, their uncertainty and lead times, from a log of work orders.

    The options for reading apply to the log.

    \b
    Examples:
      koon example --log log.csv
      koon fit log.csv --running 3 --from 2015-01-01 --to 2024-12-31 --table log-parts.csv
    """
    from koon.io.logs.fitting import fit_log
    from koon.io.logs.reading import read_log
    from koon.io.parts.writing import write_lines
    from koon.io.spreadsheets.saving import check_format

    hours, machines, trust = options["running_hours"], options["running"], options["trust"]
    if (hours is None) == (machines is None):
        raise InputError(
            "give either --running-hours or --running, since a rate is failures over time run"
        )
    for name in ("trust", "group"):
        if options[name] is not None and not options["table"]:
            raise InputError(f"--{name} has no effect without --table")
    trust = None if trust is None else checks.number("--trust", trust, 0.01, 10)
    check_destination(path, log, options["table"])
    check_format(path)
    table = koon.read_parts(options["table"]) if options["table"] else None
    if table:
        show_remarks(table)
    which = {name: options[name] for name in ("start", "end", "dates", "planned", "group")}
    records = read_log(log, **which, **take_reading_options(options))
    span = (records.end - records.start) / dt.timedelta(days=DAYS_PER_YEAR)
    if hours is None:
        running = checks.number("--running", machines, 1e-6, 1e6) * span
    else:
        running = checks.number("--running-hours", hours, 1e-6) / HOURS_PER_YEAR
    fitted, lines, notes = fit_log(records, running, table, trust, options["group"])
    if not lines:
        raise InputError(f"{log} has no failure in the window; give --table for the parts")
    write_lines(path, lines, table.currency if table else "")

    for note in (*records.notes, *notes, *_doubts(records.failures, fitted, running / span)):
        click.echo(f"Note: {worded(note)}.", err=True)
    failures = counted(sum(found.failures for found in fitted), "failure")
    click.echo(f"Wrote {path}, from {failures} in {running:,.1f} machine-years of running.")
    last_day = records.end - dt.timedelta(days=1)
    click.echo(f"The window is {records.start:%Y-%m-%d} to {last_day:%Y-%m-%d}.")
    rows = list(map(_row, fitted))
    output.print_table({title: [row[title] for row in rows] for title in rows[0]})


def _doubts(failures: list[Any], fitted: list[Any], machines: float) -> Iterator[str]:
    seen = len({failure.machine for failure in failures})
    if len(failures) > 5 * seen and not 0.05 * seen < machines <= 1.5 * seen:
        yield f"{machines:.3g} machines ran on average, and the log names {seen}; check that"
    unknown = {field.replace("_", " ") for found in fitted for field in found.unknown}
    if blank := " and ".join(sorted(unknown - {"price"})):
        yield f"nothing gives the {blank} of some parts; fill in the empty cells"


def _row(found: Any) -> dict[str, str]:
    part, days = found.part, found.part.lead_time * DAYS_PER_YEAR
    return {
        "Part": part.label,
        "Failures": f"{found.failures:,}",
        "A year": f"{found.rate.mean:.3g}",
        "90% interval": "{:.3g} to {:.3g}".format(*found.rate.interval()),
        "Lead (days)": "" if "lead_time" in found.unknown else f"{days:.0f}",
        "Shape": f"{part.lifetime.weibull_shape:.2f}" if part.lifetime else "",
    }
