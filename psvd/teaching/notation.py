"""Numbers and matrices as text, to be read or pasted elsewhere."""

import numpy as np

from psvd.checks import Array

ROUNDING = 1e-13  # an entry below this share of the largest is rounding error, and is written as 0


def _without_rounding_error(matrix: Array) -> Array:
    matrix = np.asarray(matrix, dtype=float)
    return np.where(np.abs(matrix) <= ROUNDING * np.abs(matrix).max(), 0.0, matrix)


def latex_number(value: float, digits: int = 4) -> str:
    r"""Write a number in LaTeX.

    Parameters
    ----------
    value : float
        The number. A whole one below a million is written in full.
    digits : int
        How many significant digits to keep.

    Examples
    --------
    >>> print(latex_number(1 / 3), latex_number(-2.5e-9), latex_number(12345))
    0.3333 -2.5\cdot10^{-9} 12345
    """
    if np.isinf(value):
        return r"\infty"
    if 10**digits <= abs(value) < 1e6:
        return f"{value:.0f}"
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return rf"{mantissa}\cdot10^{{{int(exponent)}}}" if exponent else mantissa


def latex(matrix: Array, digits: int = 4) -> str:
    r"""Write a matrix in LaTeX.

    Parameters
    ----------
    matrix : array_like
        The matrix.
    digits : int
        How many significant digits to keep.

    Examples
    --------
    >>> print(latex([[1, 0.5], [0, 2]]))
    \begin{pmatrix} 1 & 0.5 \\ 0 & 2 \end{pmatrix}
    """
    rows = [[latex_number(value, digits) for value in row] for row in _without_rounding_error(matrix)]
    return r"\begin{pmatrix} " + r" \\ ".join(" & ".join(row) for row in rows) + r" \end{pmatrix}"


def numpy_text(name: str, matrix: Array) -> str:
    """Write a matrix as a line of Python, with every digit.

    Parameters
    ----------
    name : str
        The variable to assign it to.
    matrix : array_like
        The matrix.

    Examples
    --------
    >>> print(numpy_text("X", [[1, 0.5], [0, 2]]))
    X = np.array([
        [1.0, 0.5],
        [0.0, 2.0],
    ])
    """
    rows = "".join(f"    {row},\n" for row in np.asarray(matrix, dtype=float).tolist())
    return f"{name} = np.array([\n{rows}])"
