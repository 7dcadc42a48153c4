"""A simulation as an Evaluation, for plants on which no calculation can be trusted."""

from dataclasses import replace

from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.summary import Findings, summarise_groups
from koon.model.system import Stock
from koon.simulation.replications import simulate

FAILURES = 3e6  # about a second
REPLICATIONS = 20


def simulated(model: Model, stock: Stock, length: float = 1, seed: int = 0) -> Evaluation:
    """Its ``error`` reaches to the far end of the 95% interval."""
    size = sum(len(group.parts) / 200 + group.installed / 60 for group in model.members)
    horizon = length * FAILURES / (1 + size) / REPLICATIONS / (model.most_failures or 1)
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
