"""The commands for a reader's own plant."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click import option

import koon
from koon.book.experiments.instances import example_plant
from koon.cli import options as shared
from koon.cli import output, waiting
from koon.cli.options import METHOD_NAMES, PATH, choice, load_plant, read_files
from koon.errors import InputError
from koon.files import write_atomically
from koon.io.parts.schema import COLUMNS, cells_of
from koon.io.plant_file import write_plant
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.order import group_names
from koon.text import amount, counted, error_in_words, percent


@click.command()
@click.argument("file", type=PATH, default="parts.csv")
@option("--log", is_flag=True, help="Write a simulated log of work orders, and its table.")
def example(file: Path, log: bool) -> None:
    """Write the paper's case study as a parts table to start from, or an invented plant.

    \b
    Examples:
      koon example parts.csv
      koon example plant.toml     (a plant file, and its table plant-parts.csv)
    """
    if log and file.suffix.lower() != ".csv":
        raise InputError(f"a log is written as CSV, so {file} must end in .csv")
    beside = log or file.suffix.lower() == ".toml"
    table = file.with_name(f"{file.stem}-parts.csv") if beside else file
    for path in (file, table):
        if path.exists():
            raise InputError(f"{path} exists already; choose another name")
    if log:
        _write_example_log(file, table, example_plant().groups["feed"])
    elif beside:
        koon.write_parts(table, example_plant(), 1, currency="EUR")
        write_plant(file, example_plant(), table.name)
        click.echo(f"Wrote {file} and {table}, with invented data. Try: koon evaluate {file}")
    else:
        koon.write_parts(file, koon.case_study())
        click.echo(f"Wrote {file}. Try: koon evaluate {file} --installed 6 --required 3")


def _write_example_log(file: Path, table: Path, group: Any) -> None:
    from koon.book.experiments.simulated_log import simulated_log

    true = group.replace(installed=4, required=3)
    true = true.with_parts(lambda part: replace(part, common_cause=0, start_failure=0, quantity=1))
    made = simulated_log(true, 1, years=10, seed=0)
    vendors = true.with_parts(lambda part: replace(part, lifetime=None))
    koon.write_parts(table, vendors.scaled(0.5), 1, currency="EUR")
    write_atomically(file, made.text.encode("utf-8"))
    window = f"--from {made.first_day} --to {made.last_day} --running-hours {made.running_hours}"
    command = f"koon fit {file} {window} --table {table}"
    click.echo(f"Wrote a simulated log and its table. Try: {command}")


@click.command()
@click.argument("parts", type=PATH)
@shared.table_options
@shared.json_option
def check(as_json: bool, **options: Any) -> None:
    """Show a parts table or a plant file as it was understood, and what was left out.

    \b
    Examples:
      koon check parts.xlsx
      koon check export.csv --encoding cp1250 --column "Lieferzeit=lead time (weeks)"
    """
    plant, _, table, parts, crew_price = read_files(options)
    if as_json:
        return output.print_json(table)
    if plant:
        prices = zip(group_names(plant), (g.component_price for g in plant.members), strict=True)
        priced = [f"{name} {amount(x)}" for name, x in [*prices, ("crew", crew_price)] if x]
        output.print_lines([*output.layout(plant), ("Prices", ", ".join(priced))])
    click.echo(f"{parts} holds {counted(len(table), 'part')}.")
    headers, meanings = map(list, zip(*table.columns, strict=True))
    output.print_table({"Column": headers, "Read as": meanings})
    output.print_table(_parts_columns(table))
    click.echo("" if table.notes or table.warnings else "\nNothing was left out.")
    output.remark("Note", *table.notes, err=False)
    output.remark("Warning", *table.warnings, err=False)


def _parts_columns(table: Any) -> output.Columns:
    """With the optional columns where the table has them."""
    price = f"Price ({table.currency})" if table.currency else "Price"
    columns = {
        "Part": [part.label for part in table],
        "Per machine": [amount(part.quantity) for part in table],
        "Failures a year, each": [f"{part.failure_rate:.4g}" for part in table],
        "Fitting (h)": [f"{part.replacement_time * HOURS_PER_YEAR:.4g}" for part in table],
        "Lead (days)": [f"{part.lead_time * DAYS_PER_YEAR:.4g}" for part in table],
        price: [amount(part.price) if table.priced else "-" for part in table],
        "Stock": list(map(amount, table.stock)),
        "Group": list(table.groups),
    }
    rows = list(map(cells_of, table))
    for kind in sorted((k for k in COLUMNS if k.optional), key=lambda k: k.name == "shape"):
        values = (row[kind.name] for row in rows)
        cells = ["" if x == kind.usual else f"{x:.{kind.digits}g}" for x in values]
        columns[kind.title or kind.header] = cells
    return {title: cells for title, cells in columns.items() if any(cells)}


@click.command()
@shared.stocked_plant_options
@choice("--method", METHOD_NAMES, "By default the sharpest that is quick.")
@option("--max-states", type=int, help="For --method exact: the largest chain to solve.")
@shared.json_option
def evaluate(as_json: bool, **options: Any) -> None:
    """The availability of a plant with the stock in its table.

    \b
    Examples:
      koon evaluate parts.csv --installed 6 --required 3
      koon evaluate parts.xlsx --installed 4 --required 3 --warm 1 --stock 1 --json
    """
    system, stock, *_ = load_plant(options)
    waiting.announce(waiting.for_evaluation(system, stock, **options))
    if options["method"] == "auto":
        waiting.announce_fallback(system, stock)
    result = koon.evaluate(system, stock, progress=True, **options)
    risk = output.risk_of(system, stock)
    if as_json:
        return output.print_json(result, risk)
    length = f"{result.mean_outage_length * HOURS_PER_YEAR:,.1f} hours"
    more = [
        ("Outages", f"{result.outage_frequency:.3g} a year, of {length} on average"),
        ("Error", error_in_words(result.error)),
        ("Method", result.method + (f" ({result.states:,} states)" if result.states else "")),
    ]
    more += [*output.range_of_availability(risk), ("Note", result.note)]
    shares = {"Share of downtime": [f"{share:.1%}" for share in result.downtime_share]}
    output.print_summary(system, stock, result, more, output.service_columns(result) | shares)


def shape(text: str) -> Any:
    """gamma:0.5 or deterministic."""
    family, _, scv = text.lower().partition(":")
    try:
        return koon.Distribution(family, float(scv) if scv else None)
    except ValueError as error:
        raise ValueError(f"{error}; type it like gamma:0.5 or deterministic") from None


@click.command()
@shared.stocked_plant_options
@option(
    "--horizon", type=float, default=1000, show_default=True, help="Years measured in each run."
)
@option("--replications", default=30, show_default=True, help="Independent runs.")
@option("--warmup", type=float, help="Years run first [long enough to forget the start].")
@shared.seed_option
@option(
    "--lifetime",
    type=shape,
    metavar="SHAPE",
    help="Unless the table gives shapes: exponential, deterministic, or gamma, weibull or "
    "lognormal with its squared coefficient of variation, as in weibull:0.3.",
)
@option(
    "--replacement-time", type=shape, default="exponential", metavar="SHAPE", help="As --lifetime."
)
@option("--lead-time", type=shape, default="exponential", metavar="SHAPE", help="As --lifetime.")
@choice("--renewal", "part component stream", "What a failure makes new.")
@option("--workers", type=int, help="Threads to use [one per core].")
@shared.json_option
def simulate(as_json: bool, **options: Any) -> None:
    """Simulate a plant, also with times that are not exponential.

    \b
    Examples:
      koon simulate parts.csv --installed 6 --required 3
      koon simulate parts.csv --installed 4 --required 3 --lifetime weibull:0.3 --seed 7
    """
    system, stock, *_ = load_plant(options)
    waiting.announce(waiting.for_simulation(system, options["horizon"] * options["replications"]))
    run = koon.simulate(system, stock, progress=True, **options)
    if as_json:
        return output.print_json(run)
    runs = f"{run.replications:,} runs of {run.horizon:,g} years, {run.outages:,} outages"
    interval = " to ".join(percent(end, 3) for end in run.interval)
    more = [("95% interval", interval), ("Simulated", runs), ("Note", run.note)]
    output.print_summary(system, stock, run, more, output.service_columns(run))


@click.command()
@shared.stocked_plant_options
def prism(**options: Any) -> None:
    """Print the plant's Markov chain in the PRISM language, for another tool to check.

    \b
    Example:
      koon prism parts.csv --installed 4 --required 3 > plant.prism
    """
    system, stock, *_ = load_plant(options)
    click.echo(koon.to_prism(system, stock), nl=False)


COMMANDS = (example, check, evaluate, simulate, prism)
