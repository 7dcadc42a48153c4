"""Parts, systems and stock levels."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

from koon.errors import InputError, TooLargeError
from koon.limits import MAX_INSTALLED, MAX_PARTS, MAX_QUANTITY, MAX_STOCK
from koon.model import checks
from koon.model.distribution import Distribution
from koon.model.features import Feature
from koon.text import amount, html_table

UNLIMITED = math.inf
RATE_AND_TIMES = "failure_rate", "replacement_time", "lead_time"
GREATEST = {"common_cause": 1, "start_failure": 1, "rate_cv": 10, "lead_time_cv": 10}

Stock = tuple[float, ...]  # whole numbers, or UNLIMITED
StockLike = Iterable[float] | Mapping[str, float] | float | None


@dataclass(frozen=True)
class Part:
    """One type of part. Every component holds each type, and stops when any one part fails.

    Rates and times are plain numbers in one unit of your choice. Each may be 0.

    Args:
        name: Any text, unique within a system.
        failure_rate: Failures per unit of time of one copy, while it runs (λ·rᵢ in the paper).
        replacement_time: Mean time to fit a spare that is at hand (1/μᵢ).
        lead_time: Mean time from ordering a spare to its delivery (1/γᵢ).
        price: The price of one spare (cᵢ).
        quantity: The copies of it in each component. A failure of any of them takes one spare.
        common_cause: β, the share of its failures that come from shocks. In each group, shocks come
            at β times its rate in one running component. A shock fails it in every running and hot
            component, and in each warm one with probability ``warm_factor``.
        start_failure: The probability that a cold standby fails through this part as it is started.
        lifetime: The ``Distribution`` of one copy's life, if that is not exponential. With shocks,
            it shapes the other failures. Whatever fails a copy renews that copy alone.
        rate_cv: How unsure the failure rate is: the true one is gamma, with this coefficient of
            variation. ``uncertainty`` and a ``confidence`` use it, and all else takes the mean.
        lead_time_cv: The same for the *mean* lead time. It is not the scatter of single deliveries.
        number: Its part number. This and the description go into tables and orders.
        description: Any further text.
    """

    name: str
    failure_rate: float
    replacement_time: float
    lead_time: float
    price: float = 0.0
    quantity: int = 1
    _: KW_ONLY
    common_cause: float = 0.0
    start_failure: float = 0.0
    lifetime: Distribution | None = None
    rate_cv: float = 0.0
    lead_time_cv: float = 0.0
    number: str = ""
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"name is {self.name!r}; it must be text that is not empty")
        for field in (*RATE_AND_TIMES, "price"):
            value = checks.rate_or_time(f"{field} of part {self.name!r}", getattr(self, field))
            object.__setattr__(self, field, value)
        copies = f"quantity of part {self.name!r}"
        quantity = checks.whole_number(copies, self.quantity, 1, MAX_QUANTITY)
        object.__setattr__(self, "quantity", quantity)
        for field, most in GREATEST.items():
            value = checks.number(f"{field} of part {self.name!r}", getattr(self, field), 0, most)
            object.__setattr__(self, field, value)
        life = Distribution(self.lifetime) if isinstance(self.lifetime, str) else self.lifetime
        if not isinstance(life, Distribution | None):
            raise InputError(f"lifetime of part {self.name!r} is {life!r}; use a koon.Distribution")
        object.__setattr__(self, "lifetime", None if life and life.is_exponential else life)
        for field in ("number", "description"):
            if not isinstance(text := getattr(self, field), str):
                raise InputError(f"{field} of part {self.name!r} is {text!r}; it must be text")

    @property
    def component_rate(self) -> float:
        """The rate at which this type stops one running component, over all its copies."""
        return self.quantity * self.failure_rate

    @property
    def label(self) -> str:
        """The number, the name and the description, with nothing said twice."""
        before, after = (
            "" if f" {text} " in f" {self.name} " else text
            for text in (self.number, self.description)
        )
        return f"{before} {self.name}".strip() + (f" ({after})" if after else "")

    def scaled(self, **factors: float) -> "Part":
        changes: dict[str, Any] = {field: getattr(self, field) * x for field, x in factors.items()}
        return replace(self, **changes)

    def _repr_html_(self) -> str:
        return _parts_table([self])


class Equipment:
    """What a System and a Plant have in common."""

    if TYPE_CHECKING:

        @property
        def parts(self) -> Sequence[Part]: ...
        @property
        def members(self) -> tuple["System", ...]: ...
        def with_members(self, members: Any) -> Self: ...

    def with_parts(self, changed: Callable[[Part], Part]) -> Self:
        groups = [group.replace(parts=list(map(changed, group.parts))) for group in self.members]
        return self.with_members(groups)

    def scaled(
        self, failure_rate: float = 1.0, replacement_time: float = 1.0, lead_time: float = 1.0
    ) -> Self:
        """A copy with every part's rate and times multiplied by these factors."""
        given = failure_rate, replacement_time, lead_time
        factors = {
            field: checks.number(f"the factor on {field}", factor)
            for field, factor in zip(RATE_AND_TIMES, given, strict=True)
        }
        return self.with_parts(lambda part: part.scaled(**factors))

    @property
    def most_failures(self) -> float:
        """The rate of all failures while nothing is down."""
        return math.fsum(group.loads[0] * group.failure_rate for group in self.members)

    def stock_cost(self, stock: StockLike) -> float:
        """The price of the spares alone."""
        levels = zip(self.parts, stock_levels(self, stock), strict=True)
        return math.fsum(part.price * level for part, level in levels if part.price)

    def cost(self, stock: StockLike = None) -> float:
        """The price of the components and the spares."""
        components = sum(group.installed * group.component_price for group in self.members)
        return components + self.stock_cost(stock)


@dataclass(frozen=True)
class System(Equipment):
    """A k-out-of-N system of identical components.

    Working components fill the roles in this order: running, hot standby, warm standby, cold
    standby. With fewer than ``required`` left the system is down, and those left keep running.

    Args:
        parts: The M part types in each component.
        installed: The number of components (N).
        required: How many must run for the system to be up (k).
        hot: The most standbys kept hot, where they fail as if running (k_H).
        warm: The most standbys kept warm (k_W). All other standbys are cold and never fail.
        warm_factor: A warm standby's failure rate as a fraction of a running one's (λ_W/λ).
        component_price: The price of one component.
        crews: How many components can be fitted at once; None means enough. Those that have their
            spare queue in turn, and a crew finishes a job before it takes the next.

    >>> seal = Part("seal", failure_rate=1.0, replacement_time=0.01, lead_time=0.2)
    >>> System([seal], installed=4, required=2, warm=1).loads
    (2.5, 2.5, 2.0, 1.0, 0.0)
    """

    parts: Sequence[Part]
    installed: int
    required: int
    hot: int = 0
    warm: int = 0
    warm_factor: float = 0.5
    component_price: float = 0.0
    crews: int | None = None

    def __post_init__(self) -> None:
        checked = {
            "parts": _checked_parts(self.parts),
            "required": checks.whole_number("required", self.required, 1, MAX_INSTALLED),
            "installed": checks.whole_number("installed", self.installed, 1, MAX_INSTALLED),
            "hot": checks.whole_number("hot", self.hot, 0),
            "warm": checks.whole_number("warm", self.warm, 0),
            "warm_factor": checks.number("warm_factor", self.warm_factor, 0, 1),
            "component_price": checks.number("component_price", self.component_price),
            "crews": checked_crews(self.crews),
        }
        for field, value in checked.items():
            object.__setattr__(self, field, value)
        if self.required > self.installed:
            raise InputError(
                f"required is {self.required}; it must be at most installed, {self.installed}"
            )

        if (risk := math.fsum(part.start_failure for part in self.parts)) > 1:
            raise InputError(
                f"start_failure adds up to {risk:g} over the parts; it must be at most 1"
            )

    @property
    def members(self) -> tuple["System", ...]:
        """Its groups, in order. A system is its own only group."""
        return (self,)

    def with_members(self, members: Any) -> "System":
        (only,) = members
        return only

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """What it has beyond the paper's model."""
        found = {
            Feature.CREWS: self.crews is not None,
            Feature.COMMON_CAUSES: any(part.common_cause for part in self.parts),
            Feature.FAILED_STARTS: any(part.start_failure for part in self.parts),
            Feature.WEAR: any(part.lifetime for part in self.parts),
        }
        return tuple(name for name, present in found.items() if present)

    @property
    def cold(self) -> int:
        """The number of cold standbys while nothing is down."""
        return max(self.standbys - self.hot - self.warm, 0)

    @property
    def standbys(self) -> int:
        """The most components that can be down while the system is up, N − k."""
        return self.installed - self.required

    @property
    def failure_rate(self) -> float:
        """The failure rate λ of one running component, over all its parts."""
        return math.fsum(part.component_rate for part in self.parts)

    @property
    def loads(self) -> tuple[float, ...]:
        """L(0), …, L(N) of equation (1). With n components down, failures come at rate L(n)·λ."""
        full_rate = self.required + self.hot
        return tuple(
            min(working, full_rate) + self.warm_factor * min(max(working - full_rate, 0), self.warm)
            for working in range(self.installed, -1, -1)
        )

    def replace(self, **changes: Any) -> "System":
        """A copy with some fields changed, as in ``system.replace(installed=4)``."""
        return replace(self, **changes)

    def _repr_html_(self) -> str:
        hot = min(self.hot, self.standbys)
        warm = min(self.warm, self.standbys - hot)
        modes = f"{hot} hot, {warm} warm and {self.standbys - hot - warm} cold standby"
        if self.crews:
            modes += f"; crews: {self.crews}"
        return _parts_table(self.parts, f"{self.required}-out-of-{self.installed}, with {modes}")


def checked_crews(crews: Any) -> int | None:
    return None if crews is None else checks.whole_number("crews", crews, 1)


def papers_model(system: Any, what: str, instead: str = "koon.evaluate") -> System:
    """The system, if it has nothing that ``what`` would ignore."""
    stock_levels(system, None)
    if system.features:
        raise InputError(
            f"{what} holds for the paper's model alone, and this has "
            f"{', '.join(system.features)}; use {instead}"
        )
    return system


def stock_levels(system: Equipment, stock: StockLike) -> Stock:
    """One checked level per part, from a list, a mapping by name, one level for all, or None."""
    if not isinstance(system, Equipment):
        raise InputError(f"system is {system!r}; it must be a koon.System or a koon.Plant")
    names = [part.name for part in system.parts]
    levels: list[Any]
    if stock is None or isinstance(stock, Real):
        levels = [0 if stock is None else stock] * len(names)
    elif isinstance(stock, Mapping):
        for name in stock:
            checks.one_of("a name in stock", name, names)
        levels = [stock.get(name, 0) for name in names]
    else:
        levels = checks.sequence("stock", stock, "whole numbers, one for each part")
    if len(levels) != len(names):
        raise InputError(f"stock has {len(levels)} levels; it must have one per part, {len(names)}")
    return tuple(
        UNLIMITED
        if isinstance(level, Real) and level == UNLIMITED
        else checks.whole_number(f"stock of part {name!r}", level, 0, MAX_STOCK)
        for name, level in zip(names, levels, strict=True)
    )


def _checked_parts(given: Any) -> tuple[Part, ...]:
    parts = tuple(checks.sequence("parts", given, "koon.Part"))
    if not parts:
        raise InputError("parts is empty; it must hold at least one koon.Part")
    if len(parts) > MAX_PARTS:
        raise TooLargeError(f"parts has {len(parts):,} entries; the limit is {MAX_PARTS:,}")
    for part in parts:
        if not isinstance(part, Part):
            raise InputError(f"parts holds {part!r}; each entry must be a koon.Part")
    name, count = Counter(part.name for part in parts).most_common(1)[0]
    if count > 1:
        raise InputError(f"parts has the name {name!r} {count} times; names must differ")
    return parts


def part_cells(part: Part) -> list[str]:
    """A part as a row of a table."""
    numbers = part.failure_rate, part.replacement_time, part.lead_time
    copies = f"{part.quantity} × " if part.quantity > 1 else ""
    rate, *times = (f"{x:.4g}" for x in numbers)
    return [part.label, copies + rate, *times, amount(part.price)]


def _parts_table(parts: Sequence[Part], caption: str = "") -> str:
    header = ["Part", "Failure rate", "Replacement time", "Lead time", "Price"]
    return html_table(header, map(part_cells, parts), caption)
