"""The chain in the PRISM language, so that another tool can check ours."""

from koon.limits import MAX_EXPORTED_STATES
from koon.markov.exploration import explore
from koon.markov.size import can_wait, causes_downtime
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import Part, Stock, StockLike, System, stock_levels

# PRISM wants a module, even if no part can take a component down.
IDLE_MODULE = "module idle\n  idle : bool init true;\n  [] idle -> 1 : true;\nendmodule"


def to_prism(system: Model, stock: StockLike = None) -> str:
    """The model as PRISM source text. The query ``S=? ["up"]`` gives the availability.

    It has been checked with Storm, which needs its PRISM compatibility mode to read it.
    Beyond the paper's model the states are numbered, and each move is written out.
    """
    levels, model = stock_levels(system, stock), simplified(system)
    if isinstance(model, System) and not model.features:
        return _by_parts(model, levels)
    return _listed(model, levels)


def _by_parts(system: System, stock: Stock) -> str:
    parts = zip(system.parts, stock, strict=True)
    active = {i: pair for i, pair in enumerate(parts, 1) if causes_downtime(*pair)}
    modules = [_module(i, *pair) for i, pair in active.items()] or [IDLE_MODULE]
    full_rate = system.required + system.hot
    return "\n".join(
        [
            "ctmc",
            f"const int N = {system.installed};",
            f"const int k = {system.required};",
            f"formula down = {' + '.join(f'n{i}' for i in active) or 0};",
            f"formula load = min(N - down, {full_rate}) + {system.warm_factor!r}"
            f" * min(max(N - down - {full_rate}, 0), {system.warm});",
            *modules,
            'label "up" = down <= N - k;',
            'label "outage" = down > N - k;\n',
        ]
    )


def _listed(model: Model, stock: Stock) -> str:
    chain = explore(model, stock, MAX_EXPORTED_STATES, "a larger one would make a huge file")
    down, rates = [str(flag).lower() for flag in chain.is_down.tolist()], chain.rates.tolil()
    lines = []
    for state, row in enumerate(map(zip, rates.rows, rates.data)):
        moves = " + ".join(f"{rate!r} : (s' = {to}) & (down' = {down[to]})" for to, rate in row)
        lines.append(f"[] s = {state} -> {moves or '1 : true'};")
    variables = [f"s : [0..{max(len(lines) - 1, 1)}] init 0;", "down : bool init false;"]
    module = "\n  ".join(["module plant", *variables, *lines])
    return f'ctmc\n{module}\nendmodule\nlabel "up" = !down;\nlabel "outage" = down;\n'


def _module(i: int, part: Part, stock: float) -> str:
    """n counts the components down through this part, and s its orders under way."""
    n, s = f"n{i}", f"s{i}"
    fails = f"load * {part.component_rate!r}"
    lines = [f"{n} : [0..N] init 0;"]
    if not can_wait(part, stock):
        lines += [
            f"[] down < N -> {fails} : ({n}' = {n} + 1);",
            f"[] {n} > 0 -> {n} / {part.replacement_time!r} : ({n}' = {n} - 1);",
        ]
    else:
        ordered, delivered = f"({s}' = {s} + 1)", f"({s}' = {s} - 1)"
        lines.append(f"{s} : [0..N + {stock}] init 0;")
        if part.replacement_time == 0:
            ordered += f" & ({n}' = max({s} + 1 - {stock}, 0))"
            delivered += f" & ({n}' = max({s} - 1 - {stock}, 0))"
        else:
            ordered += f" & ({n}' = {n} + 1)"
            fitting = f"({n} - max({s} - {stock}, 0))"
            lines.append(
                f"[] {fitting} > 0 -> {fitting} / {part.replacement_time!r} : ({n}' = {n} - 1);"
            )
        lines += [
            f"[] down < N & {s} < N + {stock} -> {fails} : {ordered};",
            f"[] {s} > 0 -> {s} / {part.lead_time!r} : {delivered};",
        ]
    # ascii() escapes line breaks, so a name cannot leave its comment.
    return "\n  ".join([f"module part{i} // {part.name!a}", *lines]) + "\nendmodule"
