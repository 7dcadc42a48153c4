"""Editing a cell's code by its statements: leaving out checks, and finding what a cell needs."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

FUNCTIONS = ast.FunctionDef, ast.ClassDef
SCOPES = *FUNCTIONS, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp


def without_asserts(source: str) -> str:
    """One that shares a line with other code stays."""
    lines = source.split("\n")
    for check, alone in sorted(_checks(_parsed(source)), key=lambda found: -found[0].lineno):
        own = slice(check.lineno - 1, check.end_lineno)
        indent, rest = lines[own][0][: check.col_offset], lines[own][-1][check.end_col_offset :]
        if not indent.strip() and not rest.strip().startswith(";"):
            lines[own] = [indent + "pass"] if alone else []
    return "\n".join(lines).strip("\n")


def needed_by(cells: Iterable[str], earlier: Iterable[str], names: Iterable[str] = ()) -> str:
    """The statements of the earlier cells on which these cells and these names depend."""
    wanted, found = _needs([s for cell in cells for s in _parsed(cell)]) | set(names), list[str]()
    statements = [(s, cell.split("\n")) for cell in earlier for s in _parsed(cell)]
    for statement, lines in reversed(statements):
        if wanted & {*_assigns(statement), *_alters(statement)}:
            wanted = _before(wanted, statement)
            first = min(n.lineno for n in (statement, *getattr(statement, "decorator_list", ())))
            gap = "\n" if isinstance(statement, FUNCTIONS) else ""
            found.insert(0, gap + "\n".join(lines[first - 1 : statement.end_lineno]) + gap)
    return "\n".join(found).strip("\n")


def _parsed(source: str) -> list[ast.stmt]:
    try:
        return ast.parse(source).body
    except SyntaxError:  # IPython's own syntax is left as it is
        return []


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
        for inner in ("body", "orelse", "handlers", "finalbody"):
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
    elif isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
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
    if isinstance(node, ast.If):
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
    surely = _assigns(statement)
    if isinstance(statement, ast.If):
        surely = set.intersection(
            *({n for s in arm for n in _assigns(s)} for arm in (statement.body, statement.orelse))
        )
    return after - surely | _reads(statement)


def _needs(block: Sequence[ast.stmt]) -> set[str]:
    return reduce(_before, reversed(block), set[str]())
