"""Editing a cell's code by its statements: leaving out checks, and finding what a cell needs."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

FUNCTIONS = ast.FunctionDef, ast.ClassDef
BLOCKS = "body", "orelse", "handlers", "finalbody"
SCOPES = *FUNCTIONS, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp

Placed = tuple[ast.stmt, str]  # with the source of its cell


def without_asserts(source: str) -> str:
    """Those in a function are part of it, and stay. So does one that shares its line."""
    lines = source.encode().split(b"\n")  # columns count bytes
    for check, alone in sorted(_checks(_parsed(source) or []), key=lambda found: -found[0].lineno):
        own = slice(check.lineno - 1, check.end_lineno)
        indent, rest = lines[own][0][: check.col_offset], lines[own][-1][check.end_col_offset :]
        if not indent.strip() and not rest.strip().startswith(b";"):
            lines[own] = [indent + b"pass"] if alone else []
    return b"\n".join(lines).decode().strip("\n")


def needed_by(cells: Sequence[str], earlier: Sequence[str], names: Iterable[str] = ()) -> str:
    """The statements of the earlier cells on which these cells and these names depend.

    It cannot see a function change its arguments. Given IPython's own syntax, it keeps everything.
    """
    if any(_parsed(cell) is None for cell in (*cells, *earlier)):
        return "\n".join(earlier)
    wanted = _needs([s for cell in cells for s in _parsed(cell) or ()]) | set(names)
    statements = [(s, cell) for cell in earlier for s in _parsed(cell) or ()]
    while True:  # a function reads its globals when it is called, and not where it is defined
        found = list(_sliced(statements, wanted))
        late = {name for s, _ in found if isinstance(s, FUNCTIONS) for name in _reads(s)}
        if late <= wanted:
            return "\n".join(_text(*pair) for pair in reversed(found)).strip("\n")
        wanted |= late


def _sliced(statements: Sequence[Placed], wanted: set[str]) -> Iterator[Placed]:
    for statement, cell in reversed(statements):
        if {*wanted, "*"} & {*_assigns(statement), *_alters(statement)}:
            yield _narrowed(statement, wanted) or (statement, cell)
            wanted = _before(wanted, statement)


def _narrowed(statement: ast.stmt, wanted: set[str]) -> Placed | None:
    """An import of several names, with only the wanted ones. Each may load a slow library."""
    if not isinstance(statement, ast.ImportFrom) or len(statement.names) == 1:
        return None
    names = [alias for alias in statement.names if _assigns(alias) <= wanted]
    text = ast.unparse(ast.ImportFrom(statement.module, names, statement.level))
    return ast.parse(text).body[0], text


def _text(statement: ast.stmt, cell: str) -> str:
    text = ast.get_source_segment(cell, statement) or ""
    if not isinstance(statement, FUNCTIONS):
        remark = cell.split("\n")[(statement.end_lineno or 1) - 1].encode()[
            statement.end_col_offset :
        ]
        return text + remark.decode() if remark.strip().startswith(b"#") else text
    decorators = "".join(f"@{ast.unparse(node)}\n" for node in statement.decorator_list)
    return f"\n{decorators}{text}\n"


def _parsed(source: str) -> list[ast.stmt] | None:
    try:
        return ast.parse(source).body
    except SyntaxError:
        return None


def _only_checks(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.For | ast.If):
        return all(map(_only_checks, statement.body + statement.orelse))
    if isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call):
        return "testing.assert_" in ast.unparse(statement.value.func)  # NumPy's
    return isinstance(statement, ast.Assert)


def _checks(block: Sequence[ast.stmt], nested: bool = False) -> Iterator[tuple[ast.stmt, bool]]:
    """Each check, and whether its block would be empty without it."""
    for statement in block:
        if _only_checks(statement):
            yield statement, nested and statement is block[0] and all(map(_only_checks, block))
            continue
        for inner in () if isinstance(statement, FUNCTIONS) else BLOCKS:
            # An `elif` is the one statement of an `else` that has no line of its own.
            own = getattr(statement, inner, [])
            if own and own[0].col_offset == statement.col_offset and _only_checks(own[0]):
                yield own[0], False
            else:
                yield from _checks(own, nested=True)


def _assigns(node: ast.AST) -> set[str]:
    """The names that it may bind, outside any scope of its own."""
    if isinstance(node, SCOPES):
        return {node.name} if isinstance(node, FUNCTIONS) else set()
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    return {name for child in ast.iter_child_nodes(node) for name in _assigns(child)}


def _alters(node: ast.AST) -> Iterator[str]:
    """The names whose values it changes in place, as ``rows.append(x)`` and ``p[i] = x`` do."""
    changed: Any = None
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        changed = getattr(node.value.func, "value", None)
    elif isinstance(node, ast.Subscript | ast.Attribute) and not isinstance(node.ctx, ast.Load):
        changed = node.value
    while isinstance(changed, ast.Subscript | ast.Attribute):
        changed = changed.value
    if isinstance(changed, ast.Name):
        yield changed.id
    if not isinstance(node, SCOPES):
        yield from (name for child in ast.iter_child_nodes(node) for name in _alters(child))


def _reads(node: ast.AST) -> set[str]:
    """The names that must be bound before it."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, ast.For):
        return _reads(node.iter) | _needs(node.body + node.orelse) - _assigns(node.target)
    if isinstance(node, ast.With):
        opened = {name for item in node.items for name in _assigns(item)}
        return {name for item in node.items for name in _reads(item)} | _needs(node.body) - opened
    if isinstance(node, ast.Try):
        handled = (_needs(h.body) - {h.name} | _reads(h.type or ast.Pass()) for h in node.handlers)
        return _needs(node.body + node.orelse).union(_needs(node.finalbody), *handled)
    if isinstance(node, ast.If | ast.While):
        return _reads(node.test) | _needs(node.body) | _needs(node.orelse)
    children = list(ast.iter_child_nodes(node))
    names = {name for child in children for name in _reads(child)}
    if isinstance(node, SCOPES):
        arguments: Any = getattr(node, "args", ast.Pass())
        names -= {inner.arg for inner in ast.walk(arguments) if isinstance(inner, ast.arg)}
        # A default such as `seed=seed` is read outside.
        return names.difference(*map(_assigns, children)) | _reads(arguments)
    return names | _assigns(node.target) if isinstance(node, ast.AugAssign) else names


def _before(after: set[str], statement: ast.stmt) -> set[str]:
    """The names needed before a statement, given those needed after it."""
    return after - _surely_assigns(statement) | _reads(statement)


def _surely_assigns(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.If):
        arms = statement.body, statement.orelse
        return set.intersection(*({n for s in arm for n in _surely_assigns(s)} for arm in arms))
    if isinstance(statement, ast.Import):  # a second submodule does not replace the first
        return {n for alias in statement.names if "." not in alias.name for n in _assigns(alias)}
    return set() if isinstance(statement, ast.For | ast.While | ast.Try) else _assigns(statement)


def _needs(block: Sequence[ast.stmt]) -> set[str]:
    return reduce(_before, reversed(block), set[str]())
