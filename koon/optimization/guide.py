"""A quick estimate of the general model's downtime for any stock, with all else held still."""

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.methods.decomposition.product_form import ProductForm
from koon.model.plant import Model
from koon.model.system import Stock
from koon.optimization.problem import log_odds, scores_with

Shocks = dict[tuple[object, ...], float]


class Guide:
    """The loads, the crews' queue and the clusters stay as they are at the stock ``near``.

    ``shocks`` remembers what each part's shocks add, and may be shared between guides.
    """

    def __init__(self, model: Model, near: Stock, shocks: Shocks) -> None:
        self.form, self.shocks = ProductForm(model, near), shocks
        self.weights = []
        for group in self.form.groups:
            separate = group.separate
            known = separate > -np.inf
            boost = np.subtract(
                group.clustered(separate), separate, out=np.zeros(len(known)), where=known
            )
            down = np.arange(len(separate)) > group.system.standbys
            self.weights.append(
                group.log_c + boost + power_series.log_of(np.array([down, ~down], float))
            )
        self.struck = np.array(
            [any(g.system.parts[i].common_cause for g, i in users) for users in self.form.users]
        )
        self._backgrounds: dict[int, Floats] = {}
        self._entries: dict[tuple[int, float], dict[int, tuple[Floats, float]]] = {}
        self._recent: dict[tuple[float, ...], tuple[Floats, Floats]] = {}
        self._number = {id(group): g for g, group in enumerate(self.form.groups)}

    def _entry(self, item: int, level: float) -> dict[int, tuple[Floats, float]]:
        """By group: the factor of an item, and the unavailability that its shocks add."""
        if (item, level) not in self._entries:
            users = zip(self.form.users[item], self.form.shelf(item, level), strict=True)
            self._entries[item, level] = {
                (g := self._number[id(group)]): (found.log_factor, self._shock(g, i, level))
                for (group, i), found in users
            }
        return self._entries[item, level]

    def _shock(self, g: int, i: int, level: float) -> float:
        group = self.form.groups[g]
        if not group.system.parts[i].common_cause * group.rates[i]:
            return 0.0
        if (key := (g, i, level, group.system.installed, group.crews)) not in self.shocks:
            if g not in self._backgrounds:
                self._backgrounds[g] = self.form.backgrounds(group)
            both = self.form.shocked(group, i, level, self._backgrounds[g][i])
            self.shocks[key] = max(float((both[0] - both[1])[group.system.standbys + 1 :].sum()), 0)
        return self.shocks[key]

    def _tables(self, g: int, stock: list[float]) -> tuple[Floats, Floats]:
        items = self.form.groups[g].items
        if (key := (g, *(stock[item] for item in items))) not in self._recent:
            if len(self._recent) > 200:
                self._recent.clear()
            factors, added = zip(
                *(self._entry(item, stock[item])[g] for item in items), strict=True
            )
            self._recent[key] = np.array(factors), np.array(added)
        return self._recent[key]

    def by_group(self, stock: Floats) -> Floats:
        downs = []
        for g, group in enumerate(self.form.groups):
            factors, added = self._tables(g, stock.tolist())
            total = power_series.convolve(power_series.product(factors), group.fitting)
            downs.append(_with_shocks(log_odds(total, self.weights[g]), added.sum()))
        return np.array(downs)

    def down(self, stock: Floats) -> float:
        return float(-np.expm1(np.log1p(-np.minimum(self.by_group(stock), 1 - 1e-16)).sum()))

    def gains(self, stock: Floats, steps: list[Ints]) -> Floats:
        """[step, item]: how far −log(availability) falls if that item alone moves by the step."""
        gains = np.zeros((len(steps), len(stock)))
        for g, group in enumerate(self.form.groups):
            factors, added = self._tables(g, stock.tolist())
            others = power_series.products_without_each(np.vstack([factors, group.fitting]))[:-1]
            now = _hazard(scores_with(others, factors, self.weights[g]), added.sum())
            for row, step in zip(gains, steps, strict=True):
                if step[group.items].any():
                    moved, then_added = self._tables(g, (stock + step).tolist())
                    scores = scores_with(others, moved, self.weights[g])
                    row[group.items] += now - _hazard(scores, added.sum() + then_added - added)
        return gains


def _hazard(score: Floats | float, added: Floats | float) -> Floats:
    return np.logaddexp(0, score) + np.maximum(added, 0)


def _with_shocks(score: float, added: float) -> float:
    return float(-np.expm1(-_hazard(score, added)))
