"""Other headers for the columns of a parts table, as people write them."""

MACHINE = (
    "machine|component|unit|pump|equipment|assembly|assy|set|engine|vehicle|train|asset|"
    "maschine|pumpe"
)

# For each kind of column: its usual names, then names that count only if no usual one is there.
SPELLINGS = {
    "name": (
        "name, part name, item name, spare part, spare, part type, parts, part",
        "item",
        "component",
    ),
    "number": (
        "part number, part no, part nr, part id, part code, pn, sku, material number, material no, "
        "article number, article no, stock code, stock number, stock no, item code, spare part "
        "number, spare part no, itemnum, matnr, artikelnummer, artikel nr, "
        "materialnummer, teilenummer",
        "item number, item no, id, ref, reference, ref no, code, material, article, oem part "
        "number, oem part no, manufacturer part number, catalogue number, catalog number",
    ),
    "description": (
        "description, part description, item description, description of parts, description of "
        "part, material description, spare part description, designation",
        "short text, short description, desc, maktx, bezeichnung, kurztext, materialkurztext",
    ),
    "quantity": (
        "quantity per machine, number in each machine, number per machine, qpa, component "
        "quantity, bom qty, bom quantity, number off, no off, qty off",
    ),
    "failure_rate": (
        "failure rate, fail rate, failures, lambda, λ, failure frequency",
        "fit, fits, fit rate, fpmh, afr",
    ),
    "mtbf": (
        "mtbf, mttf, mean time between failures, mean time between failure, mean time to failure, "
        "mean life",
    ),
    "replacement_time": (
        "replacement time, mttr, mean time to repair, mean time to replace, time to replace, "
        "mean replacement time, replace time, replacement",
        "repair time, fitting time, installation time, time to fit, change out time",
    ),
    "lead_time": (
        "lead time, mean lead time, replenishment time, replenishment lead time, lead",
        "delivery time, supplier lead time, resupply time, delivery, delivery period, "
        "planned deliv time, delivery aro, planned delivery time, procurement lead time, "
        "procurement time, delivery lead time, lt",
    ),
    "price": (
        "price, unit price, part price, item price, unit cost, part cost, item cost",
        "cost, purchase price, net price, list price, standard price, moving average price, "
        "standard cost, average cost, moving price, std cost, std price, avgcost, avg price, unit "
        "rate, rate per unit, moving avg price, mov avg price, last price, last cost, lastcost",
    ),
    "stock": (
        "stock, base stock, stock level, spares, in stock, on hand, current stock, inventory, "
        "spares in stock, stock on hand, physical stock, unrestricted, unrestricted stock, "
        "unrestricted use, soh, qoh, spares held, spares on hand, in store, in stores, actual "
        "stock, inventory on hand, on hand inventory, on hand stock",
        "curbal, labst, existencias, voorraad, stock actuel, giacenza, остаток, 库存, bin qty, "
        " physical count, stock actual, bal, stk, bestand, lagerbestand, "
        "available, available stock, balance, stock balance, current balance, held, stocked",
    ),
    "group": ("group, plant group, equipment group", "subsystem, system, station"),
    "common_cause": (
        "common cause, common cause factor, common cause beta, ccf, beta factor, ccf beta",
    ),
    "start_failure": (
        "failure to start, fail to start, start failure, failed starts, fts, failure on demand, "
        "probability of failure to start, start failure probability",
    ),
    "rate_cv": ("rate cv, failure rate cv, rate uncertainty, cv",),
    "lead_time_cv": ("mean lead time cv, lead time uncertainty",),
    "shape": ("weibull shape, weibull beta, weibull slope, shape parameter, shape factor",),
    "currency": ("currency, ccy, curr, crcy, waers, cur, currency code, price currency",),
    "price_unit": (
        "price unit, price per, per, peinh, prun, pe, price basis, price qty, price quantity, "
        "preiseinheit",
    ),
    "rate_unit": ("failure rate unit, rate unit, mtbf unit, mttf unit",),
    "replacement_time_unit": ("replacement time unit, mttr unit, repair time unit",),
    "lead_time_unit": ("lead time unit, delivery time unit, lead time uom, lt unit",),
}
COUNT = (
    "(qty|q ty|quantity|quantities|number|no|nr|count|pcs|pieces|units|parts|req|reqd|"
    "stück|anzahl|menge)"
)
PATTERNS = {
    "quantity": rf"(({COUNT}( of)? )+(\w+ )?|used |fitted |installed |(?!per (unit|set)))"
    rf"(per|pro|je|in each|in one|in a) ({MACHINE})s?",
    "stock": rf"o per h|{COUNT} (on hand|in stock|in stores?|held|available|stocked|of spares)"
    r"|(on hand|o per h|stock|in stock|available|inventory|spares|warehouse|stores?)"
    " (qty|quantity|count)",
}
# Headers that could mean several things, and the columns that they might stand for.
AMBIGUOUS = {
    "(rep|repl)? ?time": ("replacement_time", "lead_time"),
    "rate": ("failure_rate",),
    "beta|β": ("common_cause", "shape"),
    "qty|quantity|q ty|qnty|anzahl|stückzahl|menge|qté|quantité|cantidad|aantal|pcs|count|"
    "antal|ilość|quantità|quantidade|数量|кол во|количество": ("quantity", "stock"),
    rf"(?!.*\b(years?|yr|annum|months?|weeks?|days?|order|pack|box)\b)"
    rf".*\b{COUNT}\b.*\b(per|each|install\w*|fitted|used|in use|in service|required|reqd?)\b.*"
    rf"|(installed|fitted|required) {COUNT}|installed|fitted|population": ("quantity",),
    r"(?!.*\b(min|max|safety|value|reorder|recommended|location|bin|unit|type)).*"
    r"\b(stock|on hand|inventory)\b.*": ("stock",),
}
