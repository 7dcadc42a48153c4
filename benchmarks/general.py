"""Two peers for the general model's exact method."""

import math
from dataclasses import replace

import koon
from benchmarks.measuring import markdown_table
from benchmarks.storm import storm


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
