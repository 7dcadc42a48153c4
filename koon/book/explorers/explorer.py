"""One description of an explorer, shown either as ipywidgets or as self-contained HTML."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import product
from typing import Any

from IPython.display import display

# The book's build sets this, because its pages have no kernel behind them.
STATIC_SWITCH = "KOON_STATIC_EXPLORERS"
WITHOUT_THE_BOOK = (
    "<style>.koon-controls label {display: block} .koon-printed {display: none}</style>"
)


@dataclass(frozen=True)
class Control:
    """A slider over a few values."""

    label: str
    values: Sequence[Any]
    start: Any
    text: Callable[[Any], str] = str


@dataclass(frozen=True)
class Explorer:
    """``view`` turns one value per control into HTML.

    The static page holds every view, ready made. Where there are too many, ``script`` names a
    JavaScript file that computes the view from ``data()``, and ``printed()`` stands in on paper.
    """

    name: str
    controls: Sequence[Control]
    view: Callable[..., str]
    script: str = "lookup.js"
    data: Callable[[], Any] | None = None
    printed: Callable[[], str] = str

    def first_view(self) -> str:
        return self.view(*(control.start for control in self.controls))

    def widget(self) -> Any:
        import ipywidgets

        sliders = [
            ipywidgets.SelectionSlider(
                options=[(control.text(value), value) for value in control.values],
                value=control.start,
                description=control.label,
                continuous_update=False,
                style={"description_width": "11em"},
                layout={"width": "28em", "max_width": "100%"},
            )
            for control in self.controls
        ]
        shown = ipywidgets.HTML(self.first_view())

        def redraw(_: object) -> None:
            shown.value = self.view(*(slider.value for slider in sliders))

        for slider in sliders:
            slider.observe(redraw, "value")
        box = ipywidgets.VBox([*sliders, shown])
        box.add_class(f"koon-live-{self.name}")
        return box

    def static_html(self) -> str:
        sliders = "".join(
            f'<label><span>{escape(c.label)}</span><input type="range" min="0" '
            f'max="{len(c.values) - 1}" value="{list(c.values).index(c.start)}" '
            f'aria-label="{escape(c.label)}"><output>{escape(c.text(c.start))}</output></label>'
            for c in self.controls
        )
        every_view = product(*(control.values for control in self.controls))
        settings = {
            "texts": [[c.text(value) for value in c.values] for c in self.controls],
            "data": self.data() if self.data else [self.view(*values) for values in every_view],
        }
        payload = json.dumps(settings, allow_nan=False).replace("<", "\\u003c")
        code = [(files(__package__) / name).read_text("utf-8") for name in (self.script, "page.js")]
        return (
            f'<div class="koon-explorer" id="explorer-{self.name}">'
            f'<div class="koon-controls">{sliders}</div>'
            f'<div class="koon-view" aria-live="polite">{self.first_view()}</div>'
            f'<div class="koon-printed">{self.printed()}</div>'
            f'<script type="application/json">{payload}</script>'
            f"<script>(() => {{\n{''.join(code)}}})();</script></div>"
        )

    def _ipython_display_(self) -> None:
        if os.environ.get(STATIC_SWITCH):
            bundle = {"text/html": self.static_html()}
        elif not _has_widgets():
            bundle = {"text/html": WITHOUT_THE_BOOK + self.static_html()}
        else:
            bundle = {**self.widget()._repr_mimebundle_(), "text/html": self.first_view()}
        display({**bundle, "text/plain": f"Explorer: {self.name}"}, raw=True)


def _has_widgets() -> bool:
    """Colab keeps ipywidgets 7, and breaks if that is replaced."""
    try:
        from ipywidgets import Widget
    except ImportError:
        return False
    return hasattr(Widget, "_repr_mimebundle_")


def readout(*facts: tuple[str, str]) -> str:
    """Named numbers on one line; planner.js writes the same markup."""
    items = (f"<span>{escape(name)}: <b>{escape(value)}</b></span>" for name, value in facts)
    return f'<p class="koon-readout">{" · ".join(items)}</p>'
