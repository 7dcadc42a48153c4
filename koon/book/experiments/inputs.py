"""The parameters that the chapters share, and whether they are still the paper's."""

from dataclasses import dataclass

from koon.book.experiments.instances import COMPONENT_PRICE, case_study
from koon.model import checks
from koon.model.system import System


@dataclass(frozen=True)
class Inputs:
    """``rate_scale`` multiplies every failure rate. The last three set the simulations."""

    rate_scale: float = 1.0
    component_price: float = COMPONENT_PRICE
    horizon: float = 1300
    replications: int = 30
    seed: int = 2016

    def __post_init__(self) -> None:
        checks.number("rate_scale", self.rate_scale, 0.1, 10)
        checks.number("component_price", self.component_price, 1)

    @property
    def as_published(self) -> bool:
        """Whether results may be compared with the paper's. Any seed will do."""
        return self == Inputs(seed=self.seed)

    def plant(self, installed: int = 6) -> System:
        plant = case_study(installed).scaled(self.rate_scale)
        return plant.replace(component_price=self.component_price)
