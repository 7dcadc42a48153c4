"""The searches that have no bounds to prune by: for the general model, and for a confidence."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from koon.analysis.uncertainty import number_of_draws, sampled_downtime
from koon.methods.chooser import independent
from koon.model.evaluation import Evaluation
from koon.model.order import Order
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.aim import Aim
from koon.optimization.designs import Designs
from koon.optimization.guide import Guide
from koon.optimization.judge import Judge
from koon.optimization.local_search import LocalSearch
from koon.optimization.plan import Plan, make_plan
from koon.optimization.sampled_guide import SampledGuide, draw_shares
from koon.workers import progress_bar

GUIDING_DRAWS = 512


def search_locally(
    designs: Designs,
    aim: Aim,
    judge: Judge,
    confidence: float | None,
    patience: float,
    check: bool,
    progress: bool,
) -> Plan:
    guide: Callable[..., Guide] = Guide
    verdict: Callable[[Model, Stock], Evaluation] = judge.of
    if confidence is not None:
        shares = draw_shares(designs.model, number_of_draws(designs.model, GUIDING_DRAWS), 1)
        guide = partial(SampledGuide, shares=shares, confidence=confidence)
        verdict, patience = partial(_at_confidence, judge, confidence), patience / 4
    with progress_bar(progress, "searching", unit=" designs") as bar:
        search = LocalSearch(designs, aim, guide, verdict, patience, bar.update)
        chosen, stock = search.run()
        result = second = judge.of(chosen, stock)
        for attempts_left in (2, 1, 0) if check and not result.states else ():
            second = independent(chosen, stock, check=True)
            least = second.unavailability * (1 - (second.error or 0))
            if aim.most_down is None or least <= aim.most_down:
                break
            if not attempts_left:
                second = replace(second, note="this check finds that the plan misses its target")
                break
            # The check has shown the judge to be too hopeful, so all its verdicts are raised.
            most = second.unavailability * (1 + min(second.error or 0, 0.3))
            chosen, stock = search.run_again(most / aim.most_down)
            result = judge.of(chosen, stock)
    order = Order(chosen, stock, designs.held, designs.crew_price or 0)
    plan = make_plan(order, result, None, local=True, check=second if check else None)
    if confidence is None:
        return plan
    chance = np.mean(sampled_downtime(chosen, stock, 0)[0] <= (aim.most_down or 0))
    return replace(plan, chance_of_target=float(chance))


def _at_confidence(judge: Judge, confidence: float, model: Model, stock: Stock) -> Evaluation:
    """The plan as if its downtime were the one that it keeps to with this probability."""
    downs, _, error = sampled_downtime(model, stock, 0)
    down = float(np.quantile(downs, confidence, method="higher"))
    changes = {"unavailability": down, "availability": 1 - down, "states": None}
    return replace(judge.of(model, stock), error=error / 2, **changes)  # type: ignore[arg-type]
