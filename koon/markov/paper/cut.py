"""One part of a fleet, on a chain that is cut short: a part seldom takes many components down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from koon.arrays import Floats
from koon.markov.paper.part_chain import PartChain
from koon.markov.paper.single_part import PartSolution, solve_alike
from koon.markov.solvers.elimination import BATCH_ENTRIES
from koon.model.system import Part

FLEET = 20  # with more components than this, chains are cut
DEEPEST_OUTAGE = 12  # an outage that needs more down through one part lies in the smooth tail
CUT_OFF = np.log(1e-8)
RIM = 3  # levels that feel the cut, and give way to the tail


@dataclass(frozen=True)
class Cut:
    chain: PartChain
    most_fitted: int

    @classmethod
    def of(
        cls, part: Part, stock: float, loads: Sequence[float] | Floats, standbys: int | None
    ) -> "Cut":
        """Without ``standbys``, the whole chain."""
        installed = len(loads) - 1
        whole = PartChain(part, stock, installed)
        if installed <= FLEET or standbys is None:
            return cls(whole, installed)
        down = np.arange(1, installed + 1)
        failures = np.array(loads[:-1]) * part.component_rate

        def last_likely(ratios: Floats) -> int:
            logs = np.cumsum(np.log(np.maximum(ratios, 1e-300) / down))
            peak = logs[min(standbys, DEEPEST_OUTAGE) :].max()
            return min(int(down[logs >= peak + CUT_OFF].max()) + RIM, installed)

        most_down = last_likely(failures * (part.replacement_time + _waits(whole, down)))
        deliveries = (stock + most_down) / part.lead_time if whole.waits else 0
        most_fitted = last_likely(np.maximum(failures, deliveries) * part.replacement_time)
        return cls(replace(whole, most_down=most_down), min(most_fitted, most_down))

    @property
    def effort(self) -> float:
        """The steps of one solution. Handling a state takes at least as long as 1,000."""
        states = (self.chain.stock + self.chain.most_down) * self.most_fitted
        return max(self.most_fitted**2, 1_000) * states if self.chain.stocked else 0.0

    def solve(self, loads: Floats) -> PartSolution:
        """Its ``log_factor`` runs on to N."""
        return next(solve_cuts([self], loads))[1]

    def with_tail(self, solution: PartSolution, installed: int) -> PartSolution:
        """Continue ``log_factor`` by the rule that the stay approaches for large n."""
        chain, part = self.chain, self.chain.part
        if chain.most_down == installed:
            return solution
        trusted = solution.log_factor[: chain.most_down - RIM + 1]
        down = np.arange(len(trusted) - 1, installed + 1)
        stay = down[0] * np.exp(trusted[-1] - trusted[-2]) / part.component_rate
        waits = _waits(chain, down)
        if chain.stocked and part.replacement_time:  # a deep shelf may still hide the lead time
            waits *= np.clip((stay - part.replacement_time) / waits[0], 0, 1)
        steps = np.log(part.component_rate * (part.replacement_time + waits) / down)
        return replace(solution, log_factor=np.append(trusted, trusted[-1] + np.cumsum(steps[1:])))


def solve_cuts(cuts: Sequence[Cut], loads: Floats) -> Iterator[tuple[int, PartSolution]]:
    """Each cut's position and solution, in any order. ``loads`` is [n] or [cut, n].

    Chains with the same states are solved together, and few solutions are held at a time.
    """
    alike = defaultdict(list)
    for i, cut in enumerate(cuts):
        alike[cut.chain.shape, cut.most_fitted].append(i)
    loads, installed = np.broadcast_to(loads, (len(cuts), loads.shape[-1])), loads.shape[-1] - 1
    for (_, most_fitted), positions in alike.items():
        pattern = cuts[positions[0]].chain.pattern
        batch = max(1, BATCH_ENTRIES // (pattern.exists.size * (pattern.most_down + 1)))
        for start in range(0, len(positions), batch):
            some = positions[start : start + batch]
            chains = [cuts[i].chain for i in some]
            solved = solve_alike(chains, loads[some, : pattern.most_down + 1], most_fitted)
            for i, solution in zip(some, solved, strict=True):
                yield i, cuts[i].with_tail(solution, installed)


def _waits(chain: PartChain, down: np.ndarray) -> Floats:
    """The mean wait for a spare while this many are down, if the shelf is empty."""
    return chain.part.lead_time * down / (down + chain.stock) if chain.waits else 0.0 * down
