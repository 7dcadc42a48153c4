"""Availability, redundancy and spare parts for k-out-of-N systems.

The public interface is the names in ``__all__``, and those in the ``__all__`` of the modules that
notebooks import: ``display``, ``explore``, ``paper``, ``plots``, ``symbolic``, ``terminal`` and
``workings``. Each name here loads on first use, which keeps ``import koon`` and its help instant.
"""

from importlib import import_module
from typing import Any

from koon.moves import follow_moved_modules as _follow_moved_modules

__version__ = "0.1.0"

_follow_moved_modules()

_HOMES = {
    "KoonError": "errors",
    "InputError": "errors",
    "TooLargeError": "errors",
    "TableError": "errors",
    "UnreachableTargetError": "errors",
    "ConvergenceError": "errors",
    "Part": "model.system",
    "System": "model.system",
    "Plant": "model.plant",
    "UNLIMITED": "model.system",
    "Evaluation": "model.evaluation",
    "evaluate": "methods.evaluate",
    "sweep": "methods.evaluate",
    "count_states": "markov.size",
    "to_prism": "markov.prism",
    "point_availability": "methods.transient",
    "reliability": "methods.transient",
    "mean_time_to_failure": "methods.transient",
    "Plan": "optimization.plan",
    "optimize": "optimization.optimize",
    "frontier": "analysis.frontier",
    "Distribution": "model.distribution",
    "Simulation": "simulation.estimates",
    "simulate": "simulation.replications",
    "estimate_rate": "estimation.rates",
    "RateEstimate": "estimation.rates",
    "fit_lifetime": "estimation.lifetimes",
    "LifetimeFit": "estimation.lifetimes",
    "uncertainty": "analysis.uncertainty",
    "Uncertainty": "analysis.uncertainty",
    "case_study": "book.experiments.instances",
    "tiny_plant": "book.experiments.instances",
    "PartsTable": "io.parts.table",
    "read_parts": "io.parts.reading",
    "read_plant": "io.plant_file",
    "PlantFile": "io.plant_file",
    "write_parts": "io.parts.writing",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'koon' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"koon.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
