"""Failed starts. They bring components down in clusters, which thin out as each is repaired."""

from typing import NamedTuple

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.model.system import System

LARGEST_CLUSTER = 12  # larger ones need a dozen failed starts in a row
GREATEST_RISK = 0.999  # keeps the run of failed starts finite where no standby ever starts
# Once the cold standbys have gone, only ordinary failures take the group further down. Their share
# lies between that of the time down and that of the failures. The weight of the first was fitted.
WEIGHT_OF_TIME = 0.4
MOST_CLUSTERED = 0.9  # of the time down, so that some is left to single failures
DELAYS = np.exp(np.linspace(-16, 3, 96))  # since a cluster began, in units of the longest stay


class Stays(NamedTuple):
    """Per part: a component's time down if it finds a spare and if not, and the chance of not."""

    with_spare: Floats
    without: Floats
    short: Floats

    @property
    def mean(self) -> Floats:
        return self.with_spare + self.short * (self.without - self.with_spare)

    @property
    def mean_square(self) -> Floats:
        return 2 * ((1 - self.short) * self.with_spare**2 + self.short * self.without**2)

    def outlast(self, times: Floats) -> Floats:
        """[time, part]: the chance of still being down."""
        quick, slow = (np.exp(-times[:, None] / np.maximum(x, 1e-300)) for x in self[:2])
        return quick + self.short * (slow - quick)


def as_failures(system: System, failure_rates: Floats) -> Floats:
    """Each part's rate of failed starts, for each running component. A failure calls a standby."""
    if not system.cold:
        return np.zeros(len(failure_rates))
    risks = risks_of(system)
    return risks * failure_rates.sum() / (1 - min(risks.sum(), GREATEST_RISK))


def peakedness(system: System, extra: Floats) -> Floats:
    """What a failed start adds, by taking a second spare of the very part that has just failed."""
    return np.where(extra > 0, risks_of(system), 0)


def risks_of(system: System) -> Floats:
    return np.array([part.start_failure for part in system.parts])


def with_clusters(
    system: System, total: Floats, stays: Stays, rates: Floats, extra: Floats, crews: float
) -> Floats:
    """The product ``total`` of all factors, once the failed starts are tied to their causes.

    Its factors took them for independent failures, at the rates ``extra`` beside ``rates``.
    """
    risks, cold = risks_of(system), system.cold
    traffic = (rates + extra) @ stays.mean
    if not (cold and risks.any() and traffic):
        return total
    p, load = min(risks.sum(), GREATEST_RISK), system.loads[0]
    times = stays.without.max() * DELAYS
    still = stays.outlast(times)
    cause, failed_start = still @ rates / rates.sum(), still @ risks / risks.sum()
    ratio = p * failed_start / (1 - p + p * failed_start)
    sizes = np.arange(2, min(cold + 1, LARGEST_CLUSTER) + 1)
    # The chance that just this many of one cluster are left, over the time since it began.
    left = (1 - ratio) * (cause + (1 - cause) * ratio) * ratio ** (sizes[:, None] - 1)
    lasting = left @ times * np.log(times[1] / times[0])
    fitted = (1 - stays.short) * stays.with_spare @ rates / rates.sum()
    lasting = np.maximum(
        lasting, (sizes > crews) * p ** (sizes - 1) * fitted / min(crews, sizes[-1])
    )
    clusters = np.log(rates.sum() * np.maximum(lasting, 1e-300)) - (sizes - 1) * np.log(load)

    grouped = power_series.unit(total.shape[-1])
    for n in range(2, total.shape[-1]):
        fits = sizes[sizes <= n]
        terms = np.log(fits / n) + clusters[: len(fits)] + grouped[n - fits]
        grouped[n] = power_series.log_sum(terms)
    grouped[0], down = -np.inf, np.arange(total.shape[-1])
    singles = total + down * np.log1p(-min(rates.sum() * sizes @ lasting / traffic, MOST_CLUSTERED))
    of_time = np.log(np.maximum(1 - extra @ stays.mean / traffic, 1e-6))
    ordinary = WEIGHT_OF_TIME * of_time + (1 - WEIGHT_OF_TIME) * np.log1p(-p)
    late = np.maximum(down - cold - 1, 0)
    in_time = np.log(cold / (cold + late))
    return np.logaddexp(
        singles + np.maximum(down - cold, 0) * ordinary,
        power_series.convolve(singles, grouped) + late * ordinary + in_time,
    )
