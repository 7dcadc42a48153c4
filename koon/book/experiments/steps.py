"""Single steps of the methods, asked for by system and stock as a reader would."""

import numpy as np
from scipy import sparse

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import TooLargeError
from koon.limits import MAX_TRANSIENT_STATES
from koon.markov.paper.generator import sparse_chain
from koon.markov.paper.part_chain import part_chains
from koon.markov.size import count_states, describe_count
from koon.methods import convolution
from koon.methods.refined.effective_load import effective_loads
from koon.model import checks
from koon.model.system import Part, StockLike, System, papers_model, stock_levels


def generator(system: System, stock: StockLike = None) -> tuple[sparse.csr_array, Ints]:
    """The sparse generator Q, and the number of components down in each state.

    State 0 has every component working and every shelf full.

    >>> from koon import tiny_plant
    >>> Q, down = generator(tiny_plant(), [1, 0])
    >>> Q.shape, float(Q[0, 0]), int(down.max())
    ((25, 25), -3.0, 2)
    """
    papers_model(system, "generator")
    levels = stock_levels(system, stock)
    if (size := count_states(system, levels)) > MAX_TRANSIENT_STATES:
        raise TooLargeError(
            f"the chain has {describe_count(size)} states, and a generator is written out for at "
            f"most {MAX_TRANSIENT_STATES:,}; koon.evaluate needs none"
        )
    chains = list(part_chains(system, levels, system.installed).values())
    chain = sparse_chain(chains, np.array(system.loads))
    return sparse.csr_array(chain.rates - sparse.diags_array(chain.rates.sum(axis=1))), chain.level


def log_factor(system: System, part: Part, stock: float) -> Floats:
    """The logarithms of a part's factor g(0), …, g(N) in the product form.

    >>> from koon import tiny_plant
    >>> plant = tiny_plant()
    >>> np.exp(log_factor(plant, plant.parts[1], 0)).round(3).tolist()
    [1.0, 0.5, 0.125]
    """
    papers_model(system, "log_factor")
    (level,) = stock_levels(system.replace(parts=[part]), [stock])
    return convolution.log_factor(part, level, system.loads).copy()


def effective_load(system: System, part: Part, stock: StockLike) -> Floats:
    """The mean load while 0, …, N components are down through this part.

    The other parts follow the paper's product form, so this is the refined method's first round.
    """
    papers_model(system, "effective_load")
    levels = stock_levels(system, stock)
    checks.one_of("part", getattr(part, "name", part), [p.name for p in system.parts])
    pairs = zip(system.parts, levels, strict=True)
    others = [log_factor(system, p, level) for p, level in pairs if p.name != part.name]
    logs = np.array(others).reshape(-1, system.installed + 1)
    return effective_loads(np.array(system.loads), power_series.product(logs))
