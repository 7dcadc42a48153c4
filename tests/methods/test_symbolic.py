import numpy as np
import pytest
import sympy as sp

import koon
from koon.markov.paper.generator import sparse_chain
from koon.markov.paper.part_chain import part_chains
from koon.markov.paper.symbolic import SymbolicChain

PARTS = [koon.Part("a", 1.3, 0.07, 0.4), koon.Part("b", 0.6, 0.2, 0.1)]


@pytest.mark.parametrize("shape", [(3, 2, [3], 0, 0), (3, 1, [1, 0], 1, 1), (2, 2, [1, 2], 0, 0)])
def test_the_generator_is_the_numeric_one(shape):
    installed, required, stock, hot, warm = shape
    chain = SymbolicChain(*shape)
    system = koon.System(PARTS[: len(stock)], installed, required, hot, warm, 0.3)
    numeric = sparse_chain(
        list(part_chains(system, stock, installed).values()), np.array(system.loads)
    )
    expected = numeric.rates.toarray() - np.diag(numeric.rates.sum(axis=1))
    symbolic = np.array(chain.generator.xreplace(chain.values(system)), dtype=float)
    np.testing.assert_allclose(symbolic, expected, rtol=1e-13, atol=0)


def test_a_closed_form_solves_the_equations_and_matches_the_solver():
    chain, system = SymbolicChain(2, 1, [1], warm=1), koon.System(PARTS[:1], 2, 1, warm=1)
    solution = {chain.probability(state): w for state, w in chain.weights.items()}
    assert all(sp.cancel((e.lhs - e.rhs).subs(solution)) == 0 for e in chain.balance_equations())
    found = float(chain.availability().subs(chain.values(system)))
    assert found == pytest.approx(koon.evaluate(system, 1).availability, rel=1e-12, abs=0)


@pytest.mark.parametrize("stock, balanced", [([0, 0], True), ([1, 0], False)])
def test_the_product_form_balances_only_without_stock(stock, balanced):
    chain = SymbolicChain(2, 1, stock)
    assert all(value == 0 for value in chain.residuals(chain.product_form()).values()) == balanced


def test_a_large_symbolic_chain_is_refused():
    with pytest.raises(koon.TooLargeError):
        SymbolicChain(6, 3, [1] * 5)
