"""The command that turns a log of work orders into a parts table."""

from pathlib import Path
from typing import Any

import click
from click import option

import koon
from koon.cli import output
from koon.cli.options import PATH, check_saved_table, reading_options, take_reading_options
from koon.errors import InputError
from koon.io.logs.reading import read_log
from koon.io.parts.writing import write_lines
from koon.model import checks
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.text import counted


@click.command()
@click.argument("log", type=PATH)
@option(
    "--running-hours",
    type=float,
    help="Of all machines together, within the window. Hot standbys count, and cold ones do not.",
)
@option("--running", type=float, help="Instead: how many machines ran, on average.")
@option("--from", "start", metavar="DATE", help="The first day that the records cover.")
@option("--to", "end", metavar="DATE", help="The last day.")
@option(
    "--dates",
    type=click.Choice(["day-first", "month-first", "year-first"]),
    help="The order in a date such as 03/04/21.",
)
@option(
    "--planned",
    multiple=True,
    metavar="TYPE",
    help="A work type that is no failure, or none. It may be repeated.",
)
@option("--table", type=PATH, help="A parts table to update. It is not written over.")
@option("--trust", type=float, help="Keep the table's rates as evidence, with this cv.")
@option("--group", help="The group of the table whose machines the log is about.")
@option("--output", "path", type=PATH, default="fitted.csv", show_default=True)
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

    hours, machines, trust = options["running_hours"], options["running"], options["trust"]
    if (hours is None) == (machines is None):
        raise InputError(
            "give either --running-hours or --running, since a rate is failures over time run"
        )
    for name in ("trust", "group"):
        if options[name] is not None and not options["table"]:
            raise InputError(f"--{name} has no effect without --table")
    trust = None if trust is None else checks.number("--trust", trust, 0.01, 10)
    check_saved_table(path, log, options["table"])
    table = koon.read_parts(options["table"]) if options["table"] else None
    if table:
        output.remark("Note", *table.notes)
        output.remark("Warning", *table.warnings)
    which = {name: options[name] for name in ("start", "end", "dates", "planned", "group")}
    records = read_log(log, **which, **take_reading_options(options))
    if hours is None:
        running = checks.number("--running", machines, 1e-6, 1e6) * records.years
    else:
        running = checks.number("--running-hours", hours, 1e-6) / HOURS_PER_YEAR
    fitted, lines, notes = fit_log(records, running, table, trust, options["group"])
    if not lines:
        raise InputError(f"{log} has no failure in the window; give --table for the parts")
    write_lines(path, lines, table.currency if table else "")

    output.remark("Note", *records.notes, *notes)
    failures = counted(sum(found.failures for found in fitted), "failure")
    click.echo(f"Wrote {path}, from {failures} in {running:,.1f} machine-years of running.")
    click.echo(f"The window is {records.window}.")
    rows = list(map(_row, fitted))
    output.print_table({title: [row[title] for row in rows] for title in rows[0]})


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
