"""The paper's plants, its experiments, and its printed values to compare with.

Numbers of tables, figures and sections on this page are the paper's.
"""

from koon.book.experiments.accuracy import (
    recover_scale,
    recovered_scales,
    table_1,
    table_2,
    table_3,
)
from koon.book.experiments.claims import (
    about_accuracy,
    about_prices_and_times,
    about_the_case_study,
    about_the_chain,
    about_variability,
)
from koon.book.experiments.inputs import Inputs
from koon.book.experiments.instances import (
    TABLE_1_SCALES,
    TABLE_2_SCALE,
    aggregated,
    table_1_case,
    table_2_case,
)
from koon.book.experiments.misprints import misprints
from koon.book.experiments.printed import TABLE_1 as PRINTED_TABLE_1
from koon.book.experiments.printed import TABLE_2 as PRINTED_TABLE_2
from koon.book.experiments.printed import rounds_to
from koon.book.experiments.trade_offs import cost_curves, greedy_steps, with_split
from koon.book.experiments.variability import PANELS as VARIABILITY_PANELS
from koon.book.experiments.variability import drop as variability_drop
from koon.book.passages.paper_tables import (
    accuracy_table,
    announce,
    claims_table,
    parts_table,
    size_table,
    times_table,
)

__all__ = [name for name in dir() if not name.startswith("_")]
