"""A small matrix written as text, such as "1 1/2; 0 2"."""

import math
import re

import numpy as np

from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.wording import counted, quoted

MOST_ROWS = MOST_COLUMNS = 12  # more would not fit in a link, nor be legible on a page
MOST_CHARACTERS = 4000

_LATEX_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
_WRAPPING = re.compile(r"\\(begin|end)\{\w*\}|\b(np\.|numpy\.)?(array|matrix)\b|^\s*\w+\s*=|\$")
_ROW_END = re.compile(r"[;\n\r]|\\\\|[\])}]")
_BETWEEN_ENTRIES = re.compile(r"[\s,&|\[({]+")


def parse(text: str) -> Array:
    return np.array([[_number(entry) for entry in row] for row in entries(text)])


def entries(text: str) -> list[list[str]]:
    """Split rows that end in a semicolon or a new line. NumPy's, MATLAB's and LaTeX's forms also work."""
    if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
        raise ValueError(f'Write the matrix as text such as "1 2; 3 4", in {MOST_CHARACTERS:,} characters.')
    text = _WRAPPING.sub(" ", _LATEX_FRACTION.sub(r"\1/\2", text.replace("−", "-")))
    text = re.sub(r" ?/ ?", "/", text)
    rows = [_BETWEEN_ENTRIES.sub(" ", line).split() for line in _ROW_END.split(text)]
    rows = [row for row in rows if row]
    if not rows:
        raise ValueError('The matrix has no entries; write its rows like "1 2; 3 4".')
    width = len(rows[0])
    for number, row in enumerate(rows, start=1):
        if len(row) != width:
            raise ValueError(
                f"Row {number} has {counted(len(row), 'number')} and row 1 has {width}; make the rows "
                "equally long, and write decimals with a point."
            )
    if len(rows) > MOST_ROWS or width > MOST_COLUMNS:
        raise ValueError(
            f"This matrix is {len(rows)} × {width}, and a typed one may be {MOST_ROWS} × {MOST_COLUMNS}; "
            "paste it on the Data page instead."
        )
    return rows


def _number(entry: str) -> float:
    numerator, slash, denominator = entry.partition("/")
    try:
        value = float(numerator) / float(denominator if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{quoted(entry)} is not a number; write entries like 2, -0.5, 1e3 or 1/3.")
    return value


def typed(matrix: str) -> Dataset:
    X = parse(matrix)
    return Dataset(X, [f"x{j + 1}" for j in range(X.shape[1])], name="typed matrix")
