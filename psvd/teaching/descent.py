"""The paper's idea: Algorithm 1 is gradient descent on the loss of a linear autoencoder.

An autoencoder stores each row x as x·W and draws it again as x·W·Wᵀ. Its loss is J(W) = ½‖X − X·W·Wᵀ‖².
While the columns of W are orthonormal, that equals ½(‖X‖² − ‖X·W‖²), whose gradient is −S·W. So a step
of size η downhill is (I + η·S)·W, and Gram–Schmidt then makes the columns orthonormal again.

References
----------
D. Dembélé, "A Power Method for Computing Singular Value Decomposition", section 2.1.
"""

import numpy as np

from psvd.checks import Array


def loss(total: float, lengths: Array) -> Array:
    """Return J = ½(‖X‖² − ‖X·W‖²), the paper's form of the loss.

    Parameters
    ----------
    total : float
        ‖X‖², the sum of the squares of the entries of X.
    lengths : array_like
        ‖X·w‖ for each column w of W, along the last axis. Give one row for each step of a run.

    Returns
    -------
    ndarray
        J, for each step if there are several.

    Examples
    --------
    X = diag(3, 1) loses its second column when w = (1, 0):

    >>> float(loss(3**2 + 1**2, [3.0]))
    0.5
    """
    return (total - np.sum(np.square(lengths), axis=-1)) / 2


def least_loss(spectrum: Array, r: int) -> float:
    """Return the Eckart–Young floor: the least J that any W of r columns can have.

    Parameters
    ----------
    spectrum : array_like
        All the singular values of X, the largest first.
    r : int
        The number of columns of W.

    Returns
    -------
    float
        Half the sum of the squares of the values after the first r.

    References
    ----------
    C. Eckart and G. Young, "The approximation of one matrix by another of lower rank", Psychometrika 1, 1936.

    Examples
    --------
    >>> least_loss([3, 2, 1], 1)
    2.5
    """
    return float(np.sum(np.square(spectrum[r:])) / 2)
