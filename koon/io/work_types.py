"""Which work orders stand for no failure: cancelled ones, and planned work."""

import re
from collections.abc import Collection, Mapping

from koon.errors import InputError
from koon.io import units

CANCELLED = re.compile(r"\b(can|canc\w*|reject\w*|void\w*|deleted|dlfl|duplicate|storn\w*)\b")
REPAIR = re.compile(r"\b(break\w*|corr\w*|fail\w*|emerg\w*|unplanned|unscheduled|[ce]m|bd)\b")
# SAP's PM01 and the like are not among these, as each plant gives them its own meanings.
PLANNED = re.compile(r"\b(p?pm\b|prev|planned|sched|inspect|routine|overhaul|project|wartung)")


def planned_types(types: Mapping[int, str], told: Collection[str], notes: list[str]) -> set[str]:
    """The types of work that are planned. Any that the user names replace our own guess."""
    kinds = set(types.values())
    named = {units.tidy(kind) for kind in told}
    if absent := named - kinds - {"none"}:
        there = _listed(kinds) or 'none; name the column with --column "HEADER=work type"'
        raise InputError(f"--planned is {_listed(absent)}, and the log's work types are {there}")
    planned = named or {kind for kind in kinds if PLANNED.search(kind) and not REPAIR.search(kind)}
    if unsure := {kind for kind in kinds - planned if not told and not REPAIR.search(kind)}:
        notes.append(
            f"counted work of the types {_listed(unsure)} as failures; --planned says otherwise"
        )
    return planned


def _listed(kinds: Collection[str]) -> str:
    return ", ".join(map(repr, sorted(kinds)[:8]))
