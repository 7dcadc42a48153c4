import pickle
from dataclasses import asdict, fields

import pytest

import koon
from koon.io.parts.schema import COLUMNS, PARTS

FULL = koon.Part(
    *("seal", 0.5, 0.002, 0.25, 1200.5, 2),
    common_cause=0.05,
    start_failure=0.01,
    lifetime=koon.Distribution.weibull(2),
    rate_cv=0.3,
    lead_time_cv=0.2,
    number="A-1",
    description="drive end",
)


@pytest.mark.parametrize("name", ["parts.csv", "parts.xlsx"])
def test_every_field_of_a_part_is_saved_and_read_back(tmp_path, name):
    assert all(getattr(FULL, field.name) != field.default for field in fields(koon.Part))
    koon.write_parts(tmp_path / name, koon.System([FULL], 2, 1), 3)
    found, expected = asdict(koon.read_parts(tmp_path / name)[0]), asdict(FULL)
    assert found.pop("lifetime") == pytest.approx(expected.pop("lifetime"))
    for field, value in expected.items():
        assert found[field] == (value if isinstance(value, str) else pytest.approx(value))


@pytest.mark.parametrize("kind", COLUMNS, ids=lambda kind: kind.name)
def test_no_other_spelling_takes_a_columns_own_header(kind):
    column = PARTS.recognise(0, kind.header)
    assert (column.kind, column.rank) == (kind, 0)


def test_released_pickles_find_their_classes():
    assert pickle.loads(b"ckoon.plant.table\nPartsTable\n.") is koon.PartsTable
    assert pickle.loads(b"ckoon.plant.plant_file\nPlantFile\n.") is koon.PlantFile
