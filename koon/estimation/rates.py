"""A failure rate from a count of failures and the time that was watched."""

import math
from dataclasses import dataclass

from scipy.special import gammaincinv

from koon.errors import InputError
from koon.model import checks

JEFFREYS = 0.5  # failures in no time at all


@dataclass(frozen=True)
class RateEstimate:
    """What is known of a rate: a gamma distribution, worth ``failures`` in ``exposure``.

    Both include what the prior is worth.
    """

    failures: float
    exposure: float

    @property
    def mean(self) -> float:
        """The rate to use, as ``Part.failure_rate``."""
        return self.failures / self.exposure

    @property
    def cv(self) -> float:
        """Its standard deviation over its mean, as ``Part.rate_cv``."""
        return 1 / math.sqrt(self.failures)

    def interval(self, confidence: float = 0.9) -> tuple[float, float]:
        """The rate lies between these with this probability, and is as likely below as above."""
        tail = (1 - checks.number("confidence", confidence, 0.01, 0.999999)) / 2
        low, high = gammaincinv(self.failures, [tail, 1 - tail]) / self.exposure
        return float(low), float(high)


def estimate_rate(
    failures: int, exposure: float, prior_rate: float | None = None, prior_cv: float | None = None
) -> RateEstimate:
    """Estimate a constant failure rate by Bayes's rule. No failures at all is a valid record.

    Args:
        failures: How many were seen.
        exposure: The running time of all copies together. Cold standbys add none.
        prior_rate: A figure known beforehand, such as a vendor's. By default Jeffreys's prior.
        prior_cv: How far that figure is trusted, as a coefficient of variation. It then counts
            as much as 1/cv² failures of your own.

    >>> rate = estimate_rate(failures=9, exposure=19.0)
    >>> rate.mean, [round(end, 2) for end in rate.interval(0.9)]
    (0.5, [0.27, 0.79])
    """
    count = checks.whole_number("failures", failures, 0)
    if (prior_rate is None) != (prior_cv is None):
        raise InputError("give both prior_rate and prior_cv, or neither")
    time = checks.number("exposure", exposure, 1e-30 if prior_rate is None or count else 0)
    if prior_rate is None:
        return RateEstimate(count + JEFFREYS, time)
    worth = checks.number("prior_cv", prior_cv, 1e-6, 10) ** -2
    prior_time = worth / checks.number("prior_rate", prior_rate, 1e-30)
    return RateEstimate(count + worth, time + prior_time)
