"""What Sleptchenko and van der Heijden (2016) print: data to compare with, never to compute from.

Values are text where the number of printed digits matters, and None where the paper has a dash.
"""

from decimal import Decimal
from typing import NamedTuple

HARDWARE = "Intel Xeon E5-2697v2, 2.70 GHz"


class PrintedRow(NamedTuple):
    """Availabilities are in percent, and the error in percentage points."""

    size: int
    exact_seconds: float | None
    exact: str | None
    approximate_seconds: float
    approximate: str
    error: str | None


# By (N, M).
TABLE_1 = {
    (4, 1): PrintedRow(20, 0.006, "96.16", 0.004, "96.16", "0.000"),
    (4, 2): PrintedRow(205, 0.044, "96.12", 0.008, "96.11", "0.006"),
    (4, 3): PrintedRow(1_134, 0.313, "95.61", 0.014, "95.57", "0.049"),
    (4, 4): PrintedRow(6_997, 12.551, "95.24", 0.022, "95.18", "0.064"),
    (4, 5): PrintedRow(27_525, 720.650, "95.06", 0.038, "94.98", "0.077"),
    (5, 1): PrintedRow(27, 0.005, "96.36", 0.006, "96.36", "0.000"),
    (5, 2): PrintedRow(336, 0.079, "96.26", 0.011, "96.25", "0.014"),
    (5, 3): PrintedRow(2_212, 0.775, "95.46", 0.022, "95.40", "0.062"),
    (5, 4): PrintedRow(15_573, 94.636, "95.02", 0.073, "94.94", "0.075"),
    (5, 5): PrintedRow(69_670, 14375.885, "94.76", 0.045, "94.67", "0.089"),
    (6, 1): PrintedRow(35, 0.006, "96.84", 0.007, "96.84", "0.000"),
    (6, 2): PrintedRow(518, 0.114, "96.66", 0.014, "96.64", "0.021"),
    (6, 3): PrintedRow(3_990, 1.907, "95.56", 0.024, "95.48", "0.073"),
    (6, 4): PrintedRow(31_695, 621.334, "95.03", 0.073, "94.93", "0.091"),
    (6, 5): PrintedRow(159_632, None, None, 0.038, "94.59", None),
}

# By (M, S).
TABLE_2 = {
    (3, 0): PrintedRow(210, 0.047, "30.72", 0.009, "30.72", "0.000"),
    (3, 1): PrintedRow(833, 0.213, "57.64", 0.012, "56.46", "1.179"),
    (3, 2): PrintedRow(2_086, 0.743, "76.05", 0.016, "75.24", "0.815"),
    (3, 3): PrintedRow(4_179, 2.706, "87.12", 0.020, "86.84", "0.276"),
    (3, 4): PrintedRow(7_322, 7.953, "93.42", 0.024, "93.36", "0.058"),
    (3, 5): PrintedRow(11_725, 20.530, "96.87", 0.028, "96.86", "0.009"),
    (4, 0): PrintedRow(495, 0.137, "25.14", 0.014, "25.14", "0.000"),
    (4, 1): PrintedRow(3_649, 1.882, "53.96", 0.019, "52.13", "1.834"),
    (4, 2): PrintedRow(13_327, 81.206, "73.97", 0.027, "72.75", "1.213"),
    (4, 3): PrintedRow(35_073, 852.947, "85.86", 0.030, "85.45", "0.408"),
    (4, 4): PrintedRow(76_111, 9174.888, "92.63", 0.042, "92.53", "0.103"),
    (5, 0): PrintedRow(1_001, 0.259, "22.99", 0.015, "22.99", "0.000"),
    (5, 1): PrintedRow(14_002, 80.517, "52.99", 0.060, "50.88", "2.106"),
    (5, 2): PrintedRow(75_183, 17154.070, "73.48", 0.043, "72.17", "1.310"),
    (5, 3): PrintedRow(261_044, None, None, 0.027, "85.09", None),
}

# (N, M): (size, seconds).
TABLE_3 = {
    (6, 1): ("7", 0.01),
    (10, 1): ("11", 0.02),
    (50, 1): ("51", 0.27),
    (100, 1): ("101", 1.00),
    (6, 3): ("84", 0.02),
    (10, 3): ("286", 0.05),
    (50, 3): ("23426", 1.04),
    (100, 3): ("176851", 6.58),
    (6, 5): ("462", 0.05),
    (10, 5): ("3003", 0.10),
    (50, 5): ("3478761", 31.23),
    (100, 5): ("96560646", 1408.48),
    (6, 10): ("8008", 0.12),
    (10, 10): ("184756", 0.84),
    (50, 10): ("7.5e10", None),
    (100, 10): ("4.7e13", None),
    (6, 15): ("54264", 0.32),
    (10, 15): ("3268760", 11.68),
    (50, 15): ("2.1e14", None),
    (100, 15): ("2.4e18", None),
    (6, 20): ("230230", 0.95),
    (10, 20): ("30045015", 102.43),
    (50, 20): ("1.6e17", None),
    (100, 20): ("2.9e22", None),
}


def rounds_to(value: float, printed: str) -> bool:
    """Whether a value, rounded to the printed number of digits, is the printed one.

    >>> rounds_to(96.157, "96.16"), rounds_to(96.154, "96.16"), rounds_to(7.54e10, "7.5e10")
    (True, False, True)
    """
    return Decimal(value).quantize(Decimal(printed)) == Decimal(printed)
