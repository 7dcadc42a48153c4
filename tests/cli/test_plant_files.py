import csv
import json

import pytest

import koon
from koon.book.experiments.instances import example_plant
from koon.io.plant_file import write_plant


@pytest.fixture
def files(tmp_path):
    koon.write_parts(tmp_path / "parts.csv", example_plant(), [2, 1, 0, 3])
    write_plant(tmp_path / "plant.toml", example_plant(), "parts.csv")
    return tmp_path


def test_a_plant_reads_back(files):
    plant, stock, *_ = koon.read_plant(files / "plant.toml")
    assert (plant.installed, plant.crews, stock) == ({"feed": 3, "booster": 2}, 1, (2, 1, 0, 3))
    found, expected = (koon.evaluate(p, stock, "refined") for p in (plant, example_plant()))
    assert found.unavailability == pytest.approx(expected.unavailability, rel=1e-8)


def test_every_command_takes_the_example(run, tmp_path):
    run("example", "works.toml")
    assert "booster: 2 installed" in run("check", "works.toml").stdout
    assert set(json.loads(run("evaluate", "works.toml", "--json").stdout)["groups"]) == {
        "feed",
        "booster",
    }
    assert "95% interval" in run("simulate", "works.toml", "--horizon", 50).stdout
    aim = ["works.toml", "--target", "99.99%", "--crew-price", 20_000]
    plan = json.loads(run("optimize", *aim, "--held", "table", "--json").stdout)
    run("report", *aim, "--save", "order.csv")
    with (tmp_path / "order.csv").open(encoding="utf-8") as file:
        assert sum(float(line["to pay"]) for line in csv.DictReader(file)) == plan["to_pay"] > 0
    assert f"{plan['to_pay']:,.0f}" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert koon.read_plant(tmp_path / "works.toml", tmp_path / "order.csv").stock == tuple(
        plan["stock"]
    )
    assert (
        "cannot go with a plant file" in run("evaluate", "works.toml", "--hot", 1, status=2).stderr
    )
    flags = ["--installed", 2, "--required", 1]
    assert "plant file" in run("evaluate", "works-parts.csv", *flags, status=2).stderr


@pytest.mark.parametrize(
    "name, old, new, words",
    [
        ("plant.toml", "format = 1", "format = 2", "newer koon"),
        ("plant.toml", "format = 1", "", "format is missing"),
        ("plant.toml", "crews = 1", "crew = 1", "a key is 'crew'"),
        ("plant.toml", "hot = 1", "crews = 1", "both have crews"),
        ("plant.toml", "required = 2", "required = 5", "group 'feed', required is 5"),
        ("plant.toml", '"booster"', '"boost"', "group of 'seal' is 'booster'"),
        ("plant.toml", "= 3", "= ", "not valid TOML"),
        ("parts.csv", "seal,0.8,8,42", "seal,0.8,8,49", "differs from row 2"),
        ("parts.csv", "1500,2,2,booster", "1500,1,2,booster", "differs from row 2"),
        ("parts.csv", "feed,0.05", "feed,5", "percentage with its sign"),
        ("parts.csv", "Weibull shape", "beta", "ambiguous"),
    ],
)
def test_bad_and_conflicting_input(files, name, old, new, words):
    text = (files / name).read_text(encoding="utf-8")
    (files / name).write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(koon.InputError, match=words):
        koon.read_plant(files / "plant.toml")


def test_json_carries_the_uncertainty_that_the_text_shows(run, tmp_path):
    seal = koon.Part("seal", 1, 0.01, 0.2, 500, rate_cv=0.5)
    koon.write_parts(tmp_path / "unsure.csv", koon.System([seal], 2, 2))
    flags = "--required", 2, "--component-price", 9000, "--target", "99%", "--json"
    plan = json.loads(run("optimize", "unsure.csv", *flags).stdout)
    risk = koon.uncertainty(koon.System([seal], plan["installed"], 2), plan["stock"], 0.99)
    assert plan["uncertainty"]["interval"] == pytest.approx(risk.interval)
    assert plan["uncertainty"]["chance_of_target"] == pytest.approx(risk.chance_of_target)
