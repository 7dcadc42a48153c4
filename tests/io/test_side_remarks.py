"""What stands around a parts table, and changes its meaning."""

import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import koon
from tests.io.test_reading import HEADER, ROWS, workbook
from tests.io.test_reading import read as read
from tests.io.test_real_lists import THREE, with_column

NAMES = ["seal", "bearing", "rotor"]


@pytest.mark.parametrize(
    "text",
    [
        THREE + "Total per pump,1.7,24,140,6200,2",  # the price is the value of the stock
        THREE + "Overall,1.7,46,280,15200,2",
        THREE.replace("\nseal", "\nPump P-101 total,1.7,46,280,15200,2\nseal"),
        THREE + "Net,,,,15200,\nVAT 19%,,,,2888,\nFreight,,,,300,\nTotal stock value,,,,6200,",
        with_column("Qty", 2, 4, 1, 1, text=THREE + "Total per pump,4.2,24,140,23800,2"),
        THREE.replace("failure rate (per year)", "MTBF (years)") + "System,0.125,9,80,15200,2",
    ],
)
def test_totals_of_other_kinds(read, text):
    table = read(text)
    assert [part.name for part in table] == NAMES and "total" in table.notes[-1]


@pytest.mark.parametrize("name", ["System", "Total seal kit", "Packing"])
def test_such_names_with_data_of_their_own_are_parts(read, name):
    assert read(THREE + f"{name},0.3,5,20,700,4")[3].name == name


@pytest.mark.parametrize(
    "text, column",
    [
        (THREE.replace(",56,", ",8*,") + "\n* weeks", "lead time"),
        (THREE.replace("1200", "120000*") + "\n* box of 100", "price"),
        (THREE.replace("1200", "1200†") + "\n† in JPY", "price"),
        (THREE + "\nFailure rates are per 1000 h", "failure rate"),
        ("Preise in Tsd. Euro\n" + THREE, "price"),
        (with_column("Remarks", "", "price per 100", "", text=THREE), "price"),
        (with_column("Remarks", "", "lead time in weeks", "", text=THREE), "lead time"),
    ],
)
def test_words_that_change_a_unit_are_asked_about(read, text, column):
    with pytest.raises(koon.TableError, match=rf"\('{column}.*may change"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        THREE.replace(",56,", ",56*,") + "\n* 10 weeks in winter",
        THREE.replace("1200", "1200¹") + "\n¹ estimate",
        THREE + "\nNote: failure rates are per year, and all prices in EUR",
        with_column("Remarks", "ships in 3 weeks", "lead time in days", "try to", text=THREE),
    ],
)
def test_harmless_words_are_not(read, text):
    assert read(text).parts == read(THREE).parts


@pytest.mark.parametrize("prices", [("$5", "C$12", "$9"), ("5", "12 JPY", "9")])
def test_a_foreign_price_among_plain_ones(read, prices):
    rows = [f"{name},1,1,1,{price},0" for name, price in zip(NAMES, prices, strict=True)]
    with pytest.raises(koon.TableError, match="CAD|JPY"):
        read("\n".join([HEADER, *rows]))


def test_a_code_before_the_price_and_a_sign_in_the_first_row_only(read):
    assert read(f"{HEADER}\nseal,1,1,1,CAD 50,0").currency == "CAD"
    assert read(THREE.replace("5000", "€5000")).currency == "EUR"


def test_comments_and_struck_rows(read):
    book = workbook(*ROWS)
    book.active["A3"].font = Font(strike=True)
    with pytest.raises(koon.TableError, match="row 3.*struck through"):
        read(book)
    assert len(read(book, hidden_rows="skip")) == 1
    book.active["E1"].comment = Comment("in thousands", "")
    with pytest.raises(koon.TableError, match="thousands"):
        read(book, hidden_rows="skip")


def test_unknown_counts_are_pointed_out_and_recommended_spares_are_no_quantity(read):
    assert "holds counts" in read(with_column("Multiplicity", 2, 4, 1, text=THREE)).notes[0]
    table = read(with_column("Qty (2 years operation)", 2, 4, 1, text=THREE))
    assert [part.quantity for part in table] == [1, 1, 1]
