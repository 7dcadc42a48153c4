"""The shapes that a lifetime, replacement time or lead time can have. The part sets the mean."""

import math
from dataclasses import dataclass

from koon.errors import InputError
from koon.model import checks

FAMILIES = ("exponential", "deterministic", "gamma", "weibull", "lognormal")
FIXED_SCV = {"exponential": 1.0, "deterministic": 0.0}


@dataclass(frozen=True)
class Distribution:
    """The shape of a random time.

    Args:
        family: "exponential", "deterministic", "gamma", "weibull" or "lognormal".
        scv: The squared coefficient of variation C², variance over mean squared, from 0.001 to
            25. The last three families need it; the first two fix it at 1 and 0.
    """

    family: str = "exponential"
    scv: float | None = None

    def __post_init__(self) -> None:
        fixed = FIXED_SCV.get(checks.one_of("family", self.family, FAMILIES))
        if fixed is None:
            scv = checks.number(f"scv of a {self.family} time", self.scv, 0.001, 25)
        elif self.scv in (None, fixed):
            scv = fixed
        else:
            raise InputError(
                f"scv is {self.scv!r}; for family {self.family!r} it must be {fixed:g}"
            )
        object.__setattr__(self, "scv", scv)

    @classmethod
    def weibull(cls, shape: float) -> "Distribution":
        """The Weibull distribution with this shape, from 0.35 to 39. A shape of 1 is exponential.

        >>> round(Distribution.weibull(2).scv, 3)
        0.273
        """
        shape = checks.number("a Weibull shape", shape, 0.35, 39)
        return cls("weibull", math.expm1(_log_second_moment(1 / shape))) if shape != 1 else cls()

    @property
    def is_exponential(self) -> bool:
        """True also for a gamma or a Weibull distribution with an ``scv`` of 1."""
        return self.scv == 1 and self.family != "lognormal"

    @property
    def weibull_shape(self) -> float:
        """The shape of the Weibull distribution that is as variable as this one."""
        return 1 / _weibull_power(self.scv) if self.scv else math.inf

    def sampler(self, mean: float) -> tuple[int, float, float]:
        """(family number, scale, shape), as the simulator draws it."""
        scv, scale, shape = self.scv or 0.0, mean, 1.0
        if self.family == "gamma":
            scale, shape = mean * scv, 1 / scv
        elif self.family == "weibull":  # scale × an exponential to the power `shape`
            shape = _weibull_power(scv)
            scale = mean / math.gamma(1 + shape)
        elif self.family == "lognormal":
            scale, shape = mean / math.sqrt(1 + scv), math.sqrt(math.log1p(scv))
        certain = mean in (0, math.inf)
        return FAMILIES.index("deterministic" if certain else self.family), scale, shape


def _log_second_moment(power: float) -> float:
    return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power)


def _weibull_power(scv: float) -> float:
    from scipy.optimize import brentq

    return brentq(lambda power: _log_second_moment(power) - math.log1p(scv), 0, 20)
