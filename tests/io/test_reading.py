import math
import zipfile

import pytest
from openpyxl import Workbook, load_workbook

import koon

HEADER = "name,failure rate (per year),replacement time (hours),lead time (days),price,stock"
CLEAN = f"{HEADER}\nseal,0.5,14,84,5000,1\nrotor é,2,1.5,0,1234.5,0\n"
EXPECTED = [0.5, 14 / 8760, 84 / 365, 5000, 2, 1.5 / 8760, 0, 1234.5]
HOSTILE = ["<script>alert(1)</script>", "$x_1$", "=SUM(A1)", '"); import os', "'=1", "-a;b,c", "泵"]


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8", **options):
        path = tmp_path / "parts"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return koon.read_parts(path, **options)

    return read


def check(table):
    numbers = [x for p in table for x in (p.failure_rate, p.replacement_time, p.lead_time, p.price)]
    assert numbers == pytest.approx(EXPECTED, rel=1e-12, abs=0)
    assert ([part.name for part in table], table.stock) == (["seal", "rotor é"], (1, 0))


def workbook(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


ROWS = [HEADER.split(","), ["seal", 0.5, 14, 84, 5000, 1], ["rotor é", 2, "1.5", 0, 1234.5, 0]]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_delimiters_and_line_ends(read, encoding, delimiter, newline):
    check(read(CLEAN.replace(",", delimiter).replace("\n", newline), encoding))


@pytest.mark.parametrize(
    "text",
    [
        "Pump spares, 2026\n,,\n\n" + CLEAN.replace("\nrotor", "\n,,,,,\n\nrotor") + "\n\n",
        CLEAN.replace(",", " ,\u00a0 ").replace(HEADER, HEADER.upper()),
        CLEAN.replace("5000", '"$5,000"').replace("1234.5", '"$1,234.50"'),
        "sep=;\n"
        + HEADER.replace(",", ";")
        + "\nseal;0,5;14;84;5.000 €;1\nrotor é;2;1,5;0;1 234,50 €;0",
        "Stock,Note,Lead Time [wk],Item,MTTR (min),MTBF [years],Price (k€)\n"
        "1,x,12,seal,840,2,5\n0,y,0,rotor é,90,0.5,1.2345",
        "part,failures per year,replacement_time_h,lead time,unit cost (1000×USD),on hand\n"
        "seal,5e-1,14,12 weeks,5,1\nrotor é,2,90 min,0,1.2345,0",
        "Part #,Name,Failure rate λ,MTTR / h,Lead time (days),Cost,Stock\n"
        "1,seal,0.5/yr,14,84,USD 5000,1\n2,rotor é,2 per year,1.5,0,1234.5,0",
    ],
)
def test_files_as_people_save_them(read, text):
    check(read(text))


@pytest.mark.parametrize(
    "unit, per_year",
    [("per hour", 8760), ("1/h", 8760), ("h⁻¹", 8760), ("per month", 12), ("FIT", 8760e-9)]
    + [(u, 8760e-6) for u in ("per million hours", "per 10⁶ h", "failures/1e6 hrs", "FPMH")]
    + [("per 1,000 hours", 8.76)],
)
def test_units_of_rate(read, unit, per_year):
    (part,) = read(f"name;failure rate [{unit}];MTTR (h);lead time (d)\na;3;1;1")
    assert part.failure_rate == pytest.approx(3 * per_year, rel=1e-12, abs=0)


def test_a_workbook_with_a_title_and_a_cover_sheet(read):
    book = workbook(["Spares"], [], *ROWS)
    book.create_sheet("Cover", 0).append(["Read me"])
    book.worksheets[1]["D4"] = 12
    book.worksheets[1]["D4"].number_format = '0 "weeks"'
    check(read(book))


def test_two_sheets_of_parts_need_a_choice(read):
    book = workbook(*ROWS)
    book.copy_worksheet(book.active).title = "Old"
    with pytest.raises(koon.TableError, match="`sheet`"):
        read(book)
    check(read(book, sheet="Old"))


def test_extra_columns_are_noted(read):
    assert read(CLEAN.replace("stock", "stok")).notes == (
        "ignored the column 'stok'",
        "there is no stock column, so the stock is 0",
    )


def test_all_problems_come_at_once_with_row_and_column(read):
    rows = ["a,,-1,soon,5,1", "", "A,1,2,3 m,5,1.5", ",1,nan,1e999,5,1"]
    with pytest.raises(koon.TableError) as caught:
        read("\n".join([HEADER, *rows]))
    places = [problem.partition(" (")[0] for problem in caught.value.problems]
    cells = [(2, 2), (2, 3), (2, 4), (4, 1), (4, 4), (4, 6), (5, 1), (5, 3), (5, 4)]
    assert sorted(places) == [f"row {row}, column {column}" for row, column in cells]
    assert all(";" in problem for problem in caught.value.problems)  # each ends in its mend


@pytest.mark.parametrize(
    "content, words",
    [
        (CLEAN.replace(" (days)", ""), "row 1, column 4 .* no unit"),
        (CLEAN.replace("(days)", "(working days)"), "unknown"),
        (CLEAN.replace("(per year)", "(years)"), "unknown"),
        (CLEAN.replace("lead time", "repl. time"), "ambiguous"),
        (CLEAN.replace("stock", "qty"), "ambiguous"),
        (CLEAN.replace("price", "MTBF (h)"), "each gives the failure rate"),
        (CLEAN.replace("lead time (days)", "supplier"), "no column gives the lead time"),
        (CLEAN.replace("5000", "5,000"), "more cells than the header"),
        (CLEAN.replace("5000", "€5").replace("1234.5", "$3"), "one currency"),
        (CLEAN.replace("price", "price (k€)").replace("5000", "5 €"), "different multiples"),
        (CLEAN.replace("seal", '"seal'), "quotation mark"),
        (CLEAN.replace("84", "6-8 weeks"), "row 2, column 4"),
        (CLEAN.replace("0.5", "5%"), "row 2, column 2"),
        (CLEAN.replace("0.5", "#DIV/0!"), "not a number"),
        (CLEAN.replace("seal", "se\x1bal"), "control character"),
        (f"{HEADER}\n", "no part"),
        (f'{HEADER}\nseal,1,"1,500",84,5,1', "ambiguous: 1.5 or 1500"),
        ("", "no header"),
        (b"\xd0\xcf\x11\xe0rest", "have a password"),
        (b"PK\x03\x04broken", "cannot be opened"),
        (bytes(range(256)), "not text"),
        (workbook(ROWS[0], ["a", "=1+1", 1, 1, 1, 1]), "formula"),
        (workbook(ROWS[0], ["a", True, 1, 1, 1, 1]), "not a number"),
    ],
)
def test_what_is_refused(read, content, words):
    with pytest.raises(koon.InputError, match=words):
        read(content)


def test_the_decimal_mark_can_be_given(read):
    text = "name;MTBF (years);MTTR (h);lead time (d)\na;1.250;1;1"
    with pytest.raises(koon.TableError, match="decimal='point' or decimal='comma'"):
        read(text)
    assert [read(text, decimal=d)[0].failure_rate for d in ("point", "comma")] == [0.8, 0.0008]


def test_limits(read, tmp_path):
    with pytest.raises(koon.TooLargeError, match="5,001 parts"):
        read(HEADER + "".join(f"\np{i},1,1,1,1,1" for i in range(5001)))
    with pytest.raises(koon.TooLargeError, match="bytes"):
        read(b" " * 20_000_001)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", bytes(100_000_001))
    with pytest.raises(koon.TooLargeError, match="unpacks"):
        koon.read_parts(tmp_path / "big.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_saved_list_reads_back_and_holds_no_formula(tmp_path, suffix):
    parts = [koon.Part(name, 1.125, 1e-9, 1 / 3, 2.375) for name in HOSTILE]
    path, stock = tmp_path / f"list{suffix}", (math.inf, *range(6))
    koon.write_parts(path, koon.System(parts, 1, 1), stock, held=1)
    table = koon.read_parts(path)
    assert ([part.name for part in table], table.stock, table.notes) == (HOSTILE, stock, ())
    for part in table:
        found = part.failure_rate, part.replacement_time, part.lead_time, part.price
        assert found == pytest.approx((1.125, 1e-9, 1 / 3, 2.375), rel=1e-14, abs=0)
    if suffix == ".xlsx":
        assert {cell.data_type for cell in load_workbook(path).active["A"]} == {"s"}
    else:
        assert not any(line[0] in "=+-@" for line in path.read_text("utf-8").splitlines())
