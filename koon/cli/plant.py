"""The commands for a reader's own plant."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import koon
from koon.cli import output, waiting
from koon.cli.loading import is_plant_file, load_plant
from koon.cli.options import (
    PATH,
    json_option,
    plant_options,
    reading_options,
    seed_option,
    shape,
    show_remarks,
    stock_option,
    table_option,
    take_reading_options,
)
from koon.errors import InputError
from koon.files import write_atomically
from koon.limits import MAX_STATES
from koon.model.calendar import DAYS_PER_YEAR, HOURS_PER_YEAR
from koon.model.order import group_names
from koon.text import amount, counted, error_in_words, percent


@click.command()
@click.argument("file", type=PATH, default="parts.csv")
@click.option("--log", is_flag=True, help="Write a simulated log of work orders, and its table.")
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
        from koon.book.experiments.instances import example_plant
        from koon.book.experiments.simulated_log import simulated_log

        feed = example_plant().groups["feed"].replace(installed=4, required=3)
        feed = feed.replace(
            parts=[replace(p, common_cause=0, start_failure=0, quantity=1) for p in feed.parts]
        )
        made = simulated_log(feed, 1, years=10, seed=0)
        vendors = feed.replace(parts=[replace(part, lifetime=None) for part in feed.parts])
        koon.write_parts(table, vendors.scaled(0.5), 1, currency="EUR")
        write_atomically(file, made.text.encode("utf-8"))
        window = (
            f"--from {made.first_day} --to {made.last_day} --running-hours {made.running_hours}"
        )
        return click.echo(
            f"Wrote a simulated log and its table. Try: koon fit {file} {window} --table {table}"
        )
    if table != file:
        from koon.book.experiments.instances import example_plant
        from koon.io.plant_file import write_plant

        koon.write_parts(table, example_plant(), 1, currency="EUR")
        write_plant(file, example_plant(), table.name)
        return click.echo(
            f"Wrote {file} and {table}, with invented data. Try: koon evaluate {file}"
        )

    koon.write_parts(file, koon.case_study())
    click.echo(f"Wrote {file}. Try: koon evaluate {file} --installed 6 --required 3")


@click.command()
@click.argument("parts", type=PATH)
@table_option
@reading_options
@json_option
def check(as_json: bool, **options: Any) -> None:
    """Show a parts table or a plant file as it was understood, and what was left out.

    \b
    Examples:
      koon check parts.xlsx
      koon check export.csv --encoding cp1250 --column "Lieferzeit=lead time (weeks)"
    """
    parts, plant, crew_price = options["parts"], None, None
    if is_plant_file(options):
        plant, _, table, parts, crew_price = koon.read_plant(
            parts, options["table"], **take_reading_options(options)
        )
    elif options["table"]:
        raise InputError(f"--table goes with a plant file, and {parts} is a table itself")
    else:
        table = koon.read_parts(parts, **take_reading_options(options))
    if as_json:
        return output.print_json(table)
    if plant:
        prices = [
            (name, g.component_price)
            for name, g in zip(group_names(plant), plant.members, strict=True)
        ]
        priced = [f"{name} {amount(x)}" for name, x in [*prices, ("crew", crew_price)] if x]
        output.print_lines(output.layout(plant) + [("Prices", ", ".join(priced))] * bool(priced))
    click.echo(f"{parts} holds {counted(len(table), 'part')}.")
    headers, meanings = map(list, zip(*table.columns, strict=True))
    output.print_table({"Column": headers, "Read as": meanings})
    price = f"Price ({table.currency})" if table.currency else "Price"
    output.print_table(
        {
            "Part": [part.label for part in table],
            "Per machine": [amount(part.quantity) for part in table],
            "Failures a year, each": [f"{part.failure_rate:.4g}" for part in table],
            "Fitting (h)": [f"{part.replacement_time * HOURS_PER_YEAR:.4g}" for part in table],
            "Lead (days)": [f"{part.lead_time * DAYS_PER_YEAR:.4g}" for part in table],
            price: [amount(part.price) if table.priced else "-" for part in table],
            "Stock": list(map(amount, table.stock)),
        }
        | output.further_columns(table)
    )
    click.echo("" if table.notes or table.warnings else "\nNothing was left out.")
    show_remarks(table, err=False)


@click.command()
@plant_options()
@stock_option
@click.option(
    "--method",
    type=click.Choice(["auto", "exact", "refined", "approximate"]),
    default="auto",
    help="By default the sharpest that is quick.",
)
@click.option("--max-states", type=int, help="For --method exact: the largest chain to solve.")
@json_option
def evaluate(as_json: bool, **options: Any) -> None:
    """The availability of a plant with the stock in its table.

    \b
    Examples:
      koon evaluate parts.csv --installed 6 --required 3
      koon evaluate parts.xlsx --installed 4 --required 3 --warm 1 --stock 1 --json
    """
    system, stock, *_ = load_plant(options)
    states = waiting.states(system, stock) if options["method"] == "exact" else 0
    if states <= (options["max_states"] or MAX_STATES):
        waiting.announce(waiting.for_evaluation(system, options["method"], states))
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
    more += output.range_of_availability(risk)
    output.print_summary(system, stock, result, more, result.note)
    shares = {"Share of downtime": [f"{share:.1%}" for share in result.downtime_share]}
    output.print_parts(system, stock, output.service_columns(result) | shares)


@click.command()
@plant_options()
@stock_option
@click.option(
    "--horizon", type=float, default=1000, show_default=True, help="Years measured in each run."
)
@click.option("--replications", type=int, default=30, show_default=True, help="Independent runs.")
@click.option("--warmup", type=float, help="Years run first [long enough to forget the start].")
@seed_option
@click.option(
    "--lifetime",
    type=shape,
    metavar="SHAPE",
    help="Unless the table gives shapes: exponential, deterministic, or gamma, weibull or "
    "lognormal with its squared coefficient of variation, as in weibull:0.3.",
)
@click.option(
    "--replacement-time", type=shape, default="exponential", metavar="SHAPE", help="As --lifetime."
)
@click.option(
    "--lead-time", type=shape, default="exponential", metavar="SHAPE", help="As --lifetime."
)
@click.option(
    "--renewal",
    type=click.Choice(["part", "component", "stream"]),
    default="part",
    help="What a failure makes new.",
)
@click.option("--workers", type=int, help="Threads to use [one per core].")
@json_option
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
    more = [
        ("95% interval", " to ".join(percent(end, 3) for end in run.interval)),
        (
            "Simulated",
            f"{run.replications:,} runs of {run.horizon:,g} years, {run.outages:,} outages",
        ),
    ]
    output.print_summary(system, stock, run, more, run.note)
    output.print_parts(system, stock, output.service_columns(run))


@click.command()
@plant_options()
@stock_option
def prism(**options: Any) -> None:
    """Print the plant's Markov chain in the PRISM language, for another tool to check.

    \b
    Example:
      koon prism parts.csv --installed 4 --required 3 > plant.prism
    """
    system, stock, *_ = load_plant(options)
    click.echo(koon.to_prism(system, stock), nl=False)


COMMANDS = (example, check, evaluate, simulate, prism)
