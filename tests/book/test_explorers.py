import random
import secrets
import socket
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

import koon
from koon.book.experiments.instances import aggregated
from koon.book.experiments.trade_offs import with_split
from koon.book.explorers.planner import planner
from koon.book.publishing.execution import KERNEL
from koon.simulation.history import simulate_history

PLANT = koon.case_study()
MERGED = aggregated(PLANT)


def expected_after_one_step():
    """What each explorer must show once its first slider has moved one step to the right."""
    states = koon.evaluate(koon.System(MERGED.parts, 4, 2), 1)
    plan = koon.optimize(MERGED.replace(component_price=10 * MERGED.parts[0].price), 0.99)
    split = koon.evaluate(with_split(MERGED.replace(installed=5), 0.2), 1)
    return {
        "states": f"{states.availability:.3%}",
        "prices": f"{plan.cost:,.0f}",
        "split": f"{split.availability:.2%}",
        "history": f"{simulate_history(PLANT, 1, 3, 2017).availability:.2%}",
        "planner": f"{koon.optimize(PLANT, 0.999).cost:,.0f}",
    }


def test_static_explorers_answer_the_keyboard(page, book):
    chapters = [
        "model",
        "prices-and-times",
        "prices-and-times",
        "introduction",
        "optimal",
    ]
    for chapter, (name, number) in zip(chapters, expected_after_one_step().items(), strict=True):
        address = (book / "notebooks" / f"{chapter}.html").as_uri()
        page.emulate_media(media="screen", color_scheme="dark")
        page.goto(address)
        explorer = page.locator(f"#explorer-{name}")
        view = explorer.locator(".koon-view")
        assert number not in view.inner_text()
        explorer.locator("input").first.press("ArrowRight")
        expect(view).to_contain_text(number)
        assert page.url == address and not page.problems
        page.emulate_media(media="print")
        expect(explorer.locator("img")).to_be_visible()
        expect(explorer.locator("input").first).to_be_hidden()


def test_the_static_planner_computes_what_python_does(page, book):
    page.goto((book / "notebooks/optimal.html").as_uri())
    explorer, rng = planner(PLANT), random.Random(1)
    settings = [[rng.choice(control.values) for control in explorer.controls] for _ in range(12)]
    plans = [koon.optimize(PLANT, 0.99, method) for method in ("greedy", "optimal")]
    settings += [[0.99, plan.installed, *plan.stock] for plan in plans]
    for values in settings:
        sliders = page.locator("#explorer-planner input").all()
        for slider, control, value in zip(sliders, explorer.controls, values, strict=True):
            slider.fill(str(control.values.index(value)))
        shown = page.locator("#explorer-planner .koon-view").inner_html()
        assert shown.replace("&nbsp;", "\u00a0") == explorer.view(*values)
    assert "you found the optimum" in shown


@pytest.fixture
def lab(chromium, tmp_path):
    """The address of a notebook with every explorer, in a JupyterLab of our own."""
    code = """import koon
from koon.book.experiments.instances import aggregated
from koon.book.explorers import planner, views
plant = koon.case_study()
merged = aggregated(plant)
display(views.states(merged.parts[0], 2), views.price_ratio(merged, 0.99), views.time_split(merged))
display(views.history(plant, 2016), planner.planner(plant))"""
    notebook = new_notebook(cells=[new_code_cell(code)], metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, tmp_path / "live.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
        f"--IdentityProvider.token={token}",
        f"--LabApp.workspaces_dir={tmp_path / 'workspaces'}",
        f"--LabApp.user_settings_dir={tmp_path / 'settings'}",
        "--LabApp.expose_app_in_browser=True",
        # These three would reach for the network.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path) as server:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}/lab/tree/live.ipynb?token={token}"
        finally:
            server.terminate()


def test_live_widgets_recompute_in_jupyterlab(lab, page):
    page.set_default_timeout(120_000)
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")
    for name, number in expected_after_one_step().items():
        box = page.locator(f".koon-live-{name}")
        assert number not in box.inner_text()
        box.locator("[role=slider]").first.press("ArrowRight")
        expect(box).to_contain_text(number, timeout=60_000)
