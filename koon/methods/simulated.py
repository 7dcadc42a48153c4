"""A simulation as an Evaluation, for plants on which no calculation can be trusted."""

from dataclasses import replace

from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.summary import Findings, summarise_groups
from koon.model.system import Stock
from koon.simulation.replications import simulate

FAILURES = 3e6  # about a second, in a small plant
REPLICATIONS = 20
CHECKING_OUTAGES = 20_000  # they give the downtime to about 2%
LONGEST_CHECK = 4  # in usual runs
SHORTEST_CHECK = 0.03


def usual_horizon(model: Model) -> float:
    """That of a run which takes about a second. Each event scans the parts and the components."""
    size = sum(len(group.parts) / 200 + group.installed / 60 for group in model.members)
    return FAILURES / (1 + size) / REPLICATIONS / (model.most_failures or 1)


def checking_horizon(model: Model, outage_frequency: float) -> float:
    """Long enough to see many outages, if a few seconds allow that.

    If not even one is expected, a short run will do: it can only show that they are not so rare.
    """
    usual = usual_horizon(model)
    expected = outage_frequency * usual * REPLICATIONS
    if expected * LONGEST_CHECK < 1:
        return SHORTEST_CHECK * usual
    settled = 100 * max(part.lead_time + part.replacement_time for part in model.parts) / usual
    return min(max(CHECKING_OUTAGES / expected, settled, SHORTEST_CHECK), LONGEST_CHECK) * usual


def simulated_check(model: Model, stock: Stock, outage_frequency: float, seed: int) -> Evaluation:
    return simulated(model, stock, checking_horizon(model, outage_frequency), seed)


def simulated(
    model: Model, stock: Stock, horizon: float | None = None, seed: int = 0
) -> Evaluation:
    """Its ``error`` reaches to the far end of the 95% interval."""
    horizon = horizon or usual_horizon(model)
    run = simulate(model, stock, horizon=horizon, replications=REPLICATIONS, seed=seed)
    found = [
        Findings(
            group.failed,
            group.outage_frequency,
            group.demand_rate,
            [
                rate * (met or 0)
                for rate, met in zip(group.demand_rate, group.fill_rate, strict=True)
            ],
            group.backorders,
            [share * group.unavailability for share in group.downtime_share],
        )
        for group in list(run.groups.values()) or [run]
    ]
    reach = max(abs(end - run.availability) for end in run.interval)
    error = float(min(reach / max(run.unavailability, 1e-300), 1e6))
    whole = run.unavailability, run.outage_frequency
    result = summarise_groups(
        model, stock, found, whole, method="simulation", states=None, error=error
    )
    return replace(result, note="; ".join(filter(None, [result.note, run.note])))
