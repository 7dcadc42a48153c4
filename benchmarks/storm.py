"""The exact solver beside Storm, from the model's description to the answer."""

import tempfile
from pathlib import Path

import numpy as np

import koon
from benchmarks.measuring import in_fresh_process, markdown_table, timed
from koon.book.experiments import instances, printed
from koon.markov.paper.generator import sparse_chain
from koon.markov.paper.part_chain import part_chains
from koon.markov.solvers.sparse_sweep import SparseSweep

SOUND = 1e-4  # a setting with a larger relative error has given a wrong answer
SETTINGS = [
    ("NATIVE", "GAUSS_SEIDEL"),
    ("NATIVE", "SOR"),
    ("NATIVE", "JACOBI"),
    ("NATIVE", "POWER"),
    ("TOPOLOGICAL", "GAUSS_SEIDEL"),
    ("GMMXX", None),
    ("EIGEN", None),
]


def storm(source: str, setting: tuple[str, str | None]) -> float:
    import stormpy
    from stormpy.environments import EquationSolverType, NativeLinearEquationSolverMethod

    stormpy.developer.set_log_level(stormpy.developer.LogLevel.ERR)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.prism")
        path.write_text(source, encoding="utf-8")
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    query = stormpy.parse_properties('S=? ["outage"]', program)
    model = stormpy.build_model(program, query)
    environment = stormpy.Environment()
    solver = environment.solver()
    solver.set_linear_equation_solver_type(getattr(EquationSolverType, setting[0]))
    if setting[1]:
        solver.native().method = getattr(NativeLinearEquationSolverMethod, setting[1])
    result = stormpy.model_checking(
        model, query[0], environment=environment, only_initial_states=True
    )
    return float(result[model.initial_states[0]])


def measure(
    source: str, setting: tuple[str, str | None], reference: float, repeats: int
) -> tuple[float, float]:
    """Storm's (seconds, relative error)."""
    found, seconds = timed(lambda: storm(source, setting), repeats)
    return seconds, abs(found / reference - 1)


def reference_unavailability(system: koon.System, stock: tuple[float, ...]) -> float:
    """By neither contestant: plain sweeps over the written-out matrix, far past convergence."""
    chains = list(part_chains(system, stock, system.installed).values())
    chain = sparse_chain(chains, np.array(system.loads))
    sweep, p = SparseSweep(chain.rates, chain.rates.sum(axis=1)), np.ones(len(chain.level))
    for _ in range(1500):
        sweep(p)
    return p[chain.level > system.standbys].sum() / p.sum()


def run() -> str:
    cases = {f"Table 1, N = {n}, M = {m}": instances.table_1_case(n, m) for n, m in printed.TABLE_1}
    cases |= {
        f"Table 2, M = {m}, S = {s}": instances.table_2_case(m, s) for m, s in printed.TABLE_2
    }
    cases = {name: case for name, case in cases.items() if koon.count_states(*case) > 50_000}
    sources = {name: koon.to_prism(*case) for name, case in cases.items()}
    references = {name: reference_unavailability(*case) for name, case in cases.items()}

    first = next(iter(cases))
    trials = {
        setting: in_fresh_process(
            measure, sources[first], setting, references[first], 3, timeout=30
        )
        for setting in SETTINGS
    }
    sound = [setting for setting, trial in trials.items() if trial and trial[1] < SOUND]
    ranked = sorted(sound, key=lambda s: trials[s])

    koon.evaluate(*cases[first], "exact")
    rows = []
    for name, case in cases.items():
        theirs, their_error = min(
            in_fresh_process(measure, sources[name], s, references[name], 5) for s in ranked[:2]
        )
        result, ours = timed(lambda case=case: koon.evaluate(*case, "exact"), 5)
        error = abs(result.unavailability / references[name] - 1)
        if error > their_error:
            raise SystemExit(f"{name}: koon's error, {error:.1e}, is larger than Storm's")
        times = [f"{theirs:.2f}", f"{ours:.3f}", f"**{theirs / ours:.1f}**"]
        rows.append([name, f"{result.states:,}", *times, f"{their_error:.0e}", f"{error:.0e}"])
    header = ["Chain", "States", "Storm (s)", "koon (s)", "Ratio", "Storm's error", "koon's error"]
    tried = [
        [
            " ".join(filter(None, s)).lower(),
            f"{t[0]:.2f}" if s in sound else "no sound result in 30 s",
        ]
        for s, t in trials.items()
    ]
    return "\n\n".join(
        [
            markdown_table(header, rows),
            "Storm's time is the better of the two quickest of these settings, "
            "as tried on the first chain:",
            markdown_table(["Setting", "Seconds"], tried),
        ]
    )
