"""The ages of units that failed or still run, and what they show without any formula."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from koon.arrays import Floats
from koon.errors import InputError
from koon.model import checks


@dataclass(frozen=True)
class Records:
    ages: Floats
    failed: NDArray[np.bool_]
    entry: Floats

    @classmethod
    def checked(cls, ages: Any, failed: Any, entry: Any) -> "Records":
        times = [checks.number("an age", age) for age in checks.sequence("ages", ages, "times")]
        count = len(times)
        ends = [True] * count if failed is None else checks.sequence("failed", failed, "booleans")
        starts = [0] * count if entry is None else checks.sequence("entry", entry, "ages")
        for name, given in (("failed", ends), ("entry", starts)):
            if len(given) != count:
                raise InputError(f"{name} has {len(given):,} values, and ages has {count:,}")
        for i, (age, end, start) in enumerate(zip(times, ends, starts, strict=True)):
            if isinstance(end, str) or end not in (0, 1):
                raise InputError(f"failed[{i}] is {end!r}; it must be True or False")
            if checks.number(f"entry[{i}]", start) > age or (end and start == age):
                raise InputError(f"ages[{i}] is {age:g}; it must be above its entry, {start:g}")
        watched = np.greater(times, starts)
        columns = np.array(times, float), np.array(ends, bool), np.array(starts, float)
        return cls(*(column[watched] for column in columns))

    @cached_property
    def logs(self) -> tuple[Floats, Floats, Floats]:
        """The log ages of those that failed, of those still running, and of late entries."""
        groups = self.ages[self.failed], self.ages[~self.failed], self.entry[self.entry > 0]
        return np.log(groups[0]), np.log(groups[1]), np.log(groups[2])

    def kaplan_meier(self) -> tuple[Floats, Floats]:
        ages, failures = np.unique(self.ages[self.failed], return_counts=True)
        entered, left = (np.searchsorted(np.sort(x), ages) for x in (self.entry, self.ages))
        return ages, np.cumprod(1 - failures / (entered - left))
