import ast
from textwrap import dedent

import pytest

from koon.book.publishing.execution import read_notebook
from koon.book.publishing.statements import needed_by, without_asserts


@pytest.mark.parametrize(
    "before, after",
    [
        ("a = 1  # why\nassert (\n    a\n), 'no'\nb = 2", "a = 1  # why\nb = 2"),
        ("for x in y:\n    if x:\n        assert x\nz = 1", "z = 1"),
        ("if a:\n    assert a\nelse:\n    b = 1", "if a:\n    pass\nelse:\n    b = 1"),
        ("if a:\n    b = 1\nelif c:\n    assert c", "if a:\n    b = 1"),
        (
            "if a:\n    b = 1\nelse:\n    assert c\n    assert d",
            "if a:\n    b = 1\nelse:\n    pass",
        ),
        ("def f():\n    assert 1\nassert f", "def f():\n    assert 1"),
        ("assert 'λμλμλμ'; y = 2", "assert 'λμλμλμ'; y = 2"),
        ("try:\n    f()\nexcept E:\n    assert 0", "try:\n    f()\nexcept E:\n    pass"),
        ("np.testing.assert_allclose(a, b)\nf(a)", "f(a)"),
        ("a = 1; assert a", "a = 1; assert a"),
        ("if a: assert b\nelse: c = 1", "if a: assert b\nelse: c = 1"),
        ('s = """a\x0cb\u2028\nassert c"""\nassert s', 's = """a\x0cb\u2028\nassert c"""'),
        ("%time x = 1\nassert x", "%time x = 1\nassert x"),
    ],
)
def test_asserts_go_and_the_rest_stays_as_it_was(before, after):
    assert without_asserts(before) == after


def test_no_chapter_loses_anything_but_asserts(root):
    class Strip(ast.NodeTransformer):
        def visit_Assert(self, node):
            return None

    def work(source):
        nodes = ast.walk(Strip().visit(ast.parse(source)))
        found = (ast.dump(n) for n in nodes if isinstance(n, ast.Assign | ast.Expr))
        return sorted(text for text in found if "attr='testing'" not in text)

    for path in (root / "notebooks").glob("*.ipynb"):
        for cell in read_notebook(path).cells:
            if cell.cell_type == "code":
                assert work(without_asserts(cell.source)) == work(cell.source)


CHAPTER = dedent("""\
    import math, os
    from functools import cache
    slow = 1 / 0
    x = 2
    rows = []
    for x in range(3):
        rows.append(x)
    table = {}
    table["n"] = len(rows)
    scale = 1
    if rows:
        scale = 10
    scale += 1
    @cache
    def f(slow, rows=rows):
        return [scale * math.sqrt(slow) + x for x in rows]
    slow = table["missing"]
""")


@pytest.mark.parametrize(
    "wanted, value", [("f(4)", [22, 23, 24]), ("table", {"n": 3}), ("[slow for slow in (1,)]", [1])]
)
def test_a_cell_gets_what_it_needs_and_nothing_that_it_does_not(wanted, value):
    exec(needed_by([wanted], [CHAPTER]), names := {})
    assert eval(wanted, names) == value


@pytest.mark.parametrize(
    "chapter, wanted, value",
    [
        ("from math import pi as p, no_such_name", "round(p)", 3),
        ("from math import *", "floor(pi)", 3),
        ("import xml.dom\nimport xml.sax", "xml.dom.__name__", "xml.dom"),
        ("k = 1\ndef f():\n    return k\nk = 3", "f()", 3),
        ("d = {1: 2, 3: 4}\ndel d[1]", "d", {3: 4}),
        ("a = 0\nfor x in ():\n    a = x", "a", 0),
        ("a = []; a.append(1)  # once", "a", [1]),
    ],
)
def test_less_usual_ways_to_define_a_name(chapter, wanted, value):
    exec(needed_by([wanted], [chapter]), names := {})
    assert eval(wanted, names) == value


@pytest.mark.parametrize(
    "head, tail",
    [("while a:", ""), ("with a as b:", ""), ("try:", "\nexcept a as slow:\n    slow")],
)
def test_a_name_that_a_block_sets_before_use_is_not_fetched(head, tail):
    cell = f"{head}\n    slow = 1\n    print(slow){tail}"
    assert needed_by([cell], ["slow = b = f()\na = 1"]) == "a = 1"


def test_with_ipythons_own_syntax_everything_is_kept():
    assert needed_by(["%time f()"], ["a = 1", "b = 2"]) == "a = 1\nb = 2"
