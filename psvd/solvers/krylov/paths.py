"""Choose how the Krylov method runs on a matrix, and change course when the estimates call for it."""

import math
from collections.abc import Iterator

import numpy as np

from psvd.matrix import Matrix, threads
from psvd.matrix.base import NARROW
from psvd.settings import Settings
from psvd.solvers.krylov import gram, iterations, stopping
from psvd.solvers.krylov.estimate import Estimate
from psvd.solvers.krylov.plan import Plan

WIDTH = 4  # narrow blocks need the fewest products, and wide ones cost less for each
WIDER_EVERY = 128  # for each so many components, a block gets WIDTH more vectors
WIDENING = 4  # how many times wider the next block is, if one may have missed copies of a value
PATIENCE = 2  # iterating ends when it has cost this many times what the whole space would

# Costs are times, counted in the flops that a large matrix product does in them. They are rough
# measurements, and only choose between ways to the same answer.
QUICK = 5e9  # about 0.1 s: an eigensolve this cheap is not worth iterating to avoid
EIGH_COST = 10.0  # times n³
SVD_COST = 25.0  # times n³
ROTATION_COST = 3.0  # times m·n²: X·V, and then its Gram matrix
BASIS_COST = 20.0  # for each entry of the basis, to make one new vector orthogonal to it
PYTHON_COST = 1e7  # for each vector that is multiplied
TWO_SIDED_SLOWDOWN = 3  # of X·w and Xᵀ·u apart, beside both in one pass over X

Search = Iterator[tuple[Estimate, bool]]  # each estimate, and whether it is the answer


def search(X: Matrix, settings: Settings) -> Search:
    """Yield estimates for a tall X. The caller stops at the answer; until then, one path follows another."""
    products = _expected_products(settings.r)
    if _whole_space_cost(X) > QUICK + _iteration_cost(X, products):
        if X.gram_pays(products):
            X.gram()
        yield from _iterate(X, settings, two_sided=False)
    whole_space = gram.whole_space(X, settings.r)
    estimate = next(whole_space)
    yield estimate, stopping.squares_suffice(estimate, settings.tol)
    if _refinement_cost(X) > QUICK + _iteration_cost(X, products, two_sided=True):
        yield from _iterate(X, settings, two_sided=True)
    yield next(whole_space), True


def _iterate(X: Matrix, settings: Settings, two_sided: bool) -> Search:
    """Start again if the block proves too narrow or S too coarse, and end if the whole space is cheaper."""
    r, tol = settings.r, settings.tol
    rng = np.random.default_rng(settings.seed)
    width = min(WIDTH * (1 + r // WIDER_EVERY), X.shape[1])
    spent = 0.0
    while True:
        solver = iterations.bidiagonalise if two_sided else iterations.lanczos
        budget = PATIENCE * (_refinement_cost(X) if two_sided else _whole_space_cost(X))
        estimates = solver(X, Plan.of(X.shape[1], r, width), rng)
        blas_does_well = two_sided or X.multiplies_by_gram or width > NARROW
        for estimate in _on_own_threads(estimates, 1 if blas_does_well else X.shares):
            too_deep = stopping.is_too_deep(estimate, tol)
            too_narrow = estimate.may_hide_copies = stopping.may_hide_copies(estimate, width, tol)
            yield estimate, not (too_deep or too_narrow) and stopping.is_settled(estimate, tol)
            cost = _iteration_cost(X, estimate.products, two_sided)
            if too_deep or too_narrow or spent + cost > budget:
                break
        spent += cost
        two_sided = two_sided or too_deep
        refining_is_cheaper = _refinement_cost(X) < _iteration_cost(X, 4 * r, two_sided=True)
        if spent > budget or (too_deep and refining_is_cheaper):
            return
        if too_narrow:
            width = min(WIDENING * width, WIDTH * math.ceil(r / WIDTH), X.shape[1])


def _on_own_threads(estimates: Iterator[Estimate], shares: int) -> Iterator[Estimate]:
    """Borrow BLAS's threads for one step at a time, since the caller may never ask for another."""
    while True:
        with threads.borrowed(shares):
            estimate = next(estimates, None)
        if estimate is None:
            return
        yield estimate


def _expected_products(r: int) -> int:
    """Return how many vectors a run usually multiplies, as seen on spectra that decay like 1/√j."""
    return 4 * r + 60


def _forming_cost(X: Matrix) -> float:
    """Return what it would still cost to have S."""
    if not X.gram_fits:
        return np.inf
    return 0 if X.has_gram else X.gram_cost


def _whole_space_cost(X: Matrix) -> float:
    return _forming_cost(X) + EIGH_COST * X.shape[1] ** 3


def _refinement_cost(X: Matrix) -> float:
    m, n = X.shape
    return _whole_space_cost(X) + ROTATION_COST * m * n**2 + SVD_COST * n**3


def _iteration_cost(X: Matrix, products: int, two_sided: bool = False) -> float:
    m, n = X.shape
    mean_basis = min(products, n) / 2  # vectors
    if two_sided:
        multiplying = products * TWO_SIDED_SLOWDOWN * X.product_cost
        orthogonalising = products * 2 * BASIS_COST * (m + n) * mean_basis  # two bases, and two passes each
    else:
        multiplying = min(_forming_cost(X) + products * X.gram_product_cost, products * X.product_cost)
        orthogonalising = products * BASIS_COST * n * mean_basis
    return multiplying + orthogonalising + products * PYTHON_COST
