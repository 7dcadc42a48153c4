"""Tables in the shapes that plants really keep."""

import datetime as dt
import io
import re
import zipfile
from dataclasses import replace

import odfdo
import pytest
import xlwt

import koon
from tests.io.test_reading import CLEAN, HEADER, ROWS, check, workbook
from tests.io.test_reading import read as read

THREE = f"{HEADER}\nseal,1,14,84,5000,1\nbearing,0.5,8,56,1200,1\nrotor,0.2,24,140,9000,0\n"


def with_column(title, *cells, text=CLEAN):
    lines = zip(text.splitlines(), [title, *cells], strict=True)
    return "\n".join(f'{line},"{cell}"' for line, cell in lines)


@pytest.mark.parametrize(
    "title",
    ["Qty", "Quantity per machine", "QTY/PUMP", "No. of parts per unit", "Qty (per pump)"]
    + ["Number off", "pcs per assembly", "Qty installed per unit"],
)
def test_quantities(read, title):
    table = read(with_column(title, 2, "3 pcs"))
    assert [part.quantity for part in table] == [2, 3] and table.system(1, 1).failure_rate == 7


@pytest.mark.parametrize("title", ["Qty on hand", "On-hand qty", "SOH", "Physical stock (pcs)"])
def test_names_for_the_stock(read, title):
    check(read(CLEAN.replace("stock", title)))


@pytest.mark.parametrize(
    "column, value, pattern",
    [
        ("E", 5000, '#,##0.0," k€"'),
        ("E", 5000, '#,##0,"k"'),
        ("E", 5000, "0.0,\\ \\T\\€"),
        ("E", 5000, '0.000,," M€"'),
        ("E", 5000, '[>=1000000]0.0,,"M";[>=1000]0.0,"k";0'),
        ("E", 5000, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)'),
        ("E", 5000, "[Red][$€-407] #,##0"),
        ("E", 5, '0" k€"'),
        ("E", 500_000, '0" € per 100"'),
        ("D", 12, "0\\ \\w\\e\\e\\k\\s"),
        ("D", 12, 'General" wk"'),
        ("C", 14 / 24, "h:mm"),
        ("D", 84, "[h]:mm"),
    ],
)
def test_formats_in_new_and_old_workbooks(read, column, value, pattern):
    new, old = workbook(*ROWS), xlwt.Workbook()
    new.active[f"{column}2"], new.active[f"{column}2"].number_format = value, pattern
    sheet = old.add_sheet("Parts")
    for row in new.active:
        for cell in row:
            style = xlwt.easyxf(num_format_str=cell.number_format)
            sheet.write(cell.row - 1, cell.column - 1, cell.value, style)
    old.save(saved := io.BytesIO())
    check(read(new))
    check(read(saved.getvalue()))


def test_a_format_that_suits_its_header_is_not_applied_twice(read):
    book = workbook([*ROWS[0][:4], "price (k€)", "stock"], *ROWS[1:])
    for cell in book.active["E"][1:]:
        cell.number_format = "0.0,"
    check(read(book))


def test_an_opendocument_sheet(read):
    document, table = odfdo.Document("spreadsheet"), odfdo.Table("Parts")
    table.set_values([*ROWS, ["old", 1, 1, 1, 1, 1]])
    table.set_cell("C2", odfdo.Cell(dt.timedelta(hours=14)))
    table.set_cell("D2", odfdo.Cell(12, text="12 weeks"))
    table.set_cell("E2", odfdo.Cell(5000, text="5,0 k€"))
    table.get_row(3, clone=False).set_attribute("table:visibility", "filter")
    table.append_row(odfdo.Row(width=3, repeated=1_000_000))
    document.body.clear()
    document.body.append(table)
    document.save(saved := io.BytesIO())
    with pytest.raises(koon.TableError, match="row 4: hidden"):
        read(saved.getvalue())
    check(read(saved.getvalue(), hidden_rows="skip"))


@pytest.mark.parametrize(
    "text",
    [
        "Part,MTBF,MTTR,Lead time,Price,Stock\n,[years],(h),weeks,EUR,pcs\n"
        "seal,2,14,12,5000,1\nrotor é,0.5,1.5,0,1234.5,0",
        CLEAN.replace(",14,", ",14:00,").replace("1.5", "1h30"),
        CLEAN.replace("1.5", "1½").replace("84", "~12 wks ARO"),
        CLEAN.replace("price", "Unit price (excl. VAT)").replace("84", "84*"),
        CLEAN.replace("price", "Price per 100").replace("5000", "500000").replace("4.5", "450"),
        with_column("Price unit", 1000, "EA").replace("5000", "5000000"),
        with_column("Currency", "CAD", "CAD").replace("5000", "$5000"),
        with_column("Lead time unit", "weeks", "days").replace("84", "12"),
        CLEAN.replace("lead time (days),price,stock", "Lead,price,Qty\n,,,time (days),,on hand"),
        with_column("Qty per year", 4, 9).replace("1234.5,0", "1234.5,-"),
        with_column("Stock No.", 100234, 100235),
        CLEAN.replace("per year", "% per year").replace("0.5,", "50,").replace("é,2", "é,200"),
        CLEAN.replace("\nrotor", f"\n-----\n{HEADER}\nrotor"),
    ],
)
def test_other_layouts(read, text):
    check(read(text))


@pytest.mark.parametrize(
    "rows",
    [
        "Total,1.7,46,280,15200,2",
        "GRAND TOTAL:,,,,6200,",
        "Pump A total,1.7,,,15200,2",
        ",,,Summe,15200,",
        ",,,,15200,2",
        "Subtotal,1.7,46,280,15200,2\nTotal,1.7,46,280,15200,2",
        "* prices ex works, without tax\nNote 2: from a quote",
        "\nJ. Smith",
    ],
)
def test_totals_and_footnotes_are_left_out_with_a_note(read, rows):
    table = read(THREE + rows)
    assert len(table) == 3 and "left out row" in table.notes[0]


@pytest.mark.parametrize("name", ["Total flow meter", "Totaliser", "Total", "Sum gear", "* shim"])
def test_a_real_part_stays(read, name):
    assert read(f"{THREE}{name},0.3,5,20,700,1")[3].name == name


def test_numbers_and_descriptions_reach_the_order(read, tmp_path):
    table = read(
        "Item;Part No;Description;Qty;MTBF (h);MTTR (h);Lead time (d);Price (CHF);Stock\n"
        "1;A-1;O-ring;2;900;1;1;5;0\n2;A-2;O-ring;1;900;1;1;6;0\n3;=B;shaft;1;900;1;1;7;0"
    )
    assert [part.label for part in table] == ["A-1 O-ring", "A-2 O-ring", "=B shaft"]
    system = table.system(3, 1, component_price=100)
    for name in ("order.csv", "order.xlsx"):
        koon.write_parts(tmp_path / name, system, 2, held=1, held_components=1, currency="CHF")
        again = koon.read_parts(tmp_path / name)
        assert [(p.label, p.quantity) for p in again] == [(p.label, p.quantity) for p in table]
        assert (again.currency, again.stock) == ("CHF", (2, 2, 2))


@pytest.mark.parametrize(
    "name, encoding",
    [
        ("Łożysko", "cp1250"),
        ("Těsnění", "cp1250"),
        ("轴承", "gbk"),
        ("ось", "cp1251"),
        ("軸受", "cp932"),
    ],
)
def test_other_code_pages_are_asked_for(read, tmp_path, name, encoding):
    data = THREE.replace("seal", name).encode(encoding)
    with pytest.raises(koon.InputError, match=f"encoding='{encoding}' +'{name}'"):
        read(data)
    assert koon.read_parts(tmp_path / "parts", encoding=encoding)[0].name == name


def test_the_user_says_what_columns_mean(read):
    text = "Teil;Ausfälle;Dauer (h);Lieferzeit;EK;Bestand;Stock\n"
    text += "seal;0,5;14;12;5000;1;9\nrotor é;2;1,5;0;1234,5;0;9"
    columns = {"teil": "name", "Ausfälle": "failure rate (per year)", "Dauer": "replacement time"}
    columns |= {"Lieferzeit": "lead time (weeks)", "5": "price", "Bestand": "stock"}
    check(read(text, columns=columns))
    assert read(text.replace("EK", "Preis/100"), columns=columns)[0].price == 50
    with pytest.raises(koon.TableError, match="no column is headed 'preis'"):
        read(text, columns=columns | {"Preis": "price"})
    with pytest.raises(koon.InputError, match="cannot mean 'colour'"):
        read(text, columns={"EK": "colour"})


def test_merged_cells_hidden_rows_and_other_sheets(read):
    book = workbook(*ROWS, ["shaft", 1, None, 7, 10, 0])
    book.active.merge_cells("C3:C4")
    book.active.row_dimensions[2].hidden = True
    book.create_sheet("More").append(["gear", 1, 1, 1, 1, 1])
    with pytest.raises(koon.TableError, match="hidden_rows='skip'.*hidden_rows='read'"):
        read(book)
    table = read(book, hidden_rows="read")
    assert len(table) == 3 and table[2].replacement_time == 1.5 / 8760
    assert "skipped 'More'" in table.notes[0] and len(read(book, hidden_rows="skip")) == 2


def test_placeholder_zeros_are_not_results(read):
    workbook(ROWS[0], ["a", 1, 1, "=7*12", 1, 1]).save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(patched := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    with pytest.raises(koon.TableError, match="'0' is a formula that was never calculated"):
        read(patched.getvalue())


@pytest.mark.parametrize(
    "text, words",
    [
        (CLEAN.replace("stock", "Qty"), "columns={'Qty': 'number in each machine'}"),
        (with_column("Qty installed", 6, 3), "ambiguous"),
        (with_column("On hand", 4, 0), "each gives today's stock"),
        (with_column("Currency", "USD", "JPY"), "JPY and USD"),
        (with_column("Qty", 1, 0), "no quantity"),
        (with_column("koon format", 3, 3), "newer koon"),
        (CLEAN.replace("84", "6 to 8 weeks"), "is a range"),
        (CLEAN.replace("84", "60–90"), "is a range"),
        (CLEAN.replace("84", ">90"), "only a limit"),
        (CLEAN.replace("84", "06/08/2024"), "is a date"),
        (THREE + "Total flow meter,,5,20,700,1", "row 5, column 2"),
        (THREE.replace("\nrotor", "\nHydraulics\nrotor"), r"skip_rows=\[4\]"),
        ("All prices in kEUR\n" + CLEAN, "'keur' may change"),
        (CLEAN + "* working days", "may change"),
        (",,,,,Minimum\n" + CLEAN, "'minimum' may change"),
        (with_column("UoM", "weeks", "days"), "'UoM': 'lead time unit'"),
        (CLEAN.replace("84", "6/8 weeks"), "is a range"),
        (THREE + "shaft", r"skip_rows=\[5\]"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(read, text, words):
    with pytest.raises(koon.TableError, match=words):
        read(text)


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("seal,1,", "seal,0,", "failure rate is 0"),
        ("1,14,", "1,14000,", "longer than the part lives"),
        ("1200", "1200000", "times the usual"),
        ("5000", "0", "price is 0"),
    ],
)
def test_the_implausible_gets_a_warning(read, old, new, words):
    assert words in read(THREE.replace(old, new)).warnings[0] and not read(THREE).warnings


def test_no_failures_at_all_and_the_case_study(tmp_path):
    plant = koon.case_study()
    koon.write_parts(path := tmp_path / "parts.csv", plant)
    assert not koon.read_parts(path).warnings
    koon.write_parts(path, plant.replace(parts=[replace(p, failure_rate=0) for p in plant.parts]))
    assert "no part ever fails" in koon.read_parts(path).warnings[0]
