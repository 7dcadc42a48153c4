"""The general model: the fast method's accuracy, and two peers for the exact one."""

import math
from dataclasses import replace

import numpy as np

import koon
from benchmarks.measuring import markdown_table
from benchmarks.storm import storm
from koon.book.experiments.random_plants import FEATURES, random_general
from koon.model.plant import Model
from koon.model.system import Stock

SEED = 2017
COUNT = 50


def simulated(model: Model, stock: Stock, seed: int) -> tuple[float, float]:
    for failures in (4e5, 4e6):
        horizon = failures / 16 / model.most_failures
        run = koon.simulate(model, stock, horizon=horizon, replications=16, seed=seed)
        if run.standard_error < 0.015 * run.unavailability:
            break
    return run.unavailability, run.standard_error / run.unavailability


def accuracy() -> str:
    rng, rows = np.random.default_rng(SEED), []
    for name in (*FEATURES, "two or more"):
        found = []
        for number in range(COUNT):
            mixed = sorted(rng.choice(FEATURES, 2 + number % 4, replace=False).tolist())
            model, stock = random_general(SEED, number, [name] if name in FEATURES else mixed)
            (truth, noise), fast = (
                simulated(model, stock, number),
                koon.evaluate(model, stock, "refined"),
            )
            found.append((abs(fast.unavailability / truth - 1), noise, fast.error))
        off, noises, claimed = np.array(found).T
        allowed = 0.1 if name in FEATURES else 0.25
        rows.append(
            [name, f"{np.mean(off <= allowed):.0%} within {allowed:.0%}", f"{off.max():.0%}"]
            + [f"{np.mean(off <= claimed + noises):.0%}", f"{np.median(claimed / off):.1f}"]
        )
    return markdown_table(
        ["Features", "Plants", "Worst", "Within `error`", "`error` over true"], rows
    )


def by_repyability(plant: koon.Plant) -> float:
    """The unavailability of hot one-out-of-N groups with one part each, and unlimited stock."""
    from repyability import BetaFactor, CCFGroup, RepairableRBD
    from surpyval import Exponential

    edges, units, shocks, before = [], {}, [], ["in"]
    for name, group in plant.groups.items():
        (part,), nodes = group.parts, [f"{name}{i}" for i in range(group.installed)]
        rates = {"reliability": part.failure_rate, "repairability": 1 / part.replacement_time}
        units |= dict.fromkeys(
            nodes, {key: Exponential.from_params([x]) for key, x in rates.items()}
        )
        shocks += [CCFGroup(nodes, BetaFactor(part.common_cause))] if part.common_cause else []
        edges, before = edges + [(a, b) for a in before for b in nodes], nodes
    edges += [(node, "out") for node in before]
    diagram = RepairableRBD(edges, units, repair_crews=plant.crews, ccf_groups=shocks or None)
    return 1 - diagram.mean_availability()


def peers() -> str:
    tiny = koon.tiny_plant().replace(installed=3)
    seal, bearing = tiny.parts
    hard = [
        replace(seal, common_cause=0.1, start_failure=0.02),
        replace(bearing, start_failure=0.05),
    ]
    cases = {
        "One crew": tiny.replace(crews=1),
        "Shocks and failed starts, one warm standby": tiny.replace(parts=hard, warm=1),
        "Two groups, with a shelf and a crew shared": koon.Plant(
            {"a": tiny.replace(parts=hard, installed=2), "b": koon.System([seal], 2, 1, hot=1)}, 1
        ),
    }
    rows = []
    for name, model in cases.items():
        ours = koon.evaluate(model, 1, "exact")
        theirs = storm(koon.to_prism(model, 1), ("EIGEN", None))
        rows.append(
            [
                name,
                "Storm",
                f"{ours.unavailability:.8g}",
                f"{abs(theirs / ours.unavailability - 1):.0e}",
            ]
        )
    for name, crews, beta in (("one crew", 1, 0), ("two crews", 2, 0), ("shocks", None, 0.1)):
        groups = {
            "a": koon.System([replace(seal, common_cause=beta)], 3, 1, hot=2),
            "b": koon.System([bearing], 2, 1, hot=1),
        }
        down = koon.evaluate(plant := koon.Plant(groups, crews), math.inf, "exact").unavailability
        difference = f"{abs(by_repyability(plant) / down - 1):.0e}"
        rows.append([f"Two hot groups, {name}", "RePyability", f"{down:.8g}", difference])
    return markdown_table(["Plant", "Peer", "Unavailability", "Relative difference"], rows)
