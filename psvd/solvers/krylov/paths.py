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
QUICK = 5e9  # flops, or about 0.1 s: an eigensolve this cheap is not worth iterating to avoid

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
    r, tol, rng = settings.r, settings.tol, np.random.default_rng(settings.seed)
    width, spent = min(WIDTH * (1 + r // 128), X.shape[1]), 0.0
    while True:
        solver = iterations.bidiagonalise if two_sided else iterations.lanczos
        budget = 2 * (_refinement_cost(X) if two_sided else _whole_space_cost(X))
        estimates = solver(X, Plan.of(X.shape[1], r, width), rng)
        shares = 1 if two_sided or X.multiplies_by_gram or width > NARROW else X.shares
        for estimate in _on_own_threads(estimates, shares):
            too_deep = stopping.is_too_deep(estimate, tol)
            too_narrow = estimate.may_hide_copies = stopping.may_hide_copies(estimate, width, tol)
            yield estimate, not (too_deep or too_narrow) and stopping.is_settled(estimate, tol)
            cost = _iteration_cost(X, estimate.products, two_sided)
            if too_deep or too_narrow or spent + cost > budget:
                break
        spent += cost
        two_sided = two_sided or too_deep
        if spent > budget or (too_deep and _refinement_cost(X) < _iteration_cost(X, 4 * r, True)):
            return
        if too_narrow:
            width = min(4 * width, WIDTH * math.ceil(r / WIDTH), X.shape[1])


def _on_own_threads(estimates: Iterator[Estimate], shares: int) -> Iterator[Estimate]:
    """Borrow BLAS's threads for one step at a time, since the caller may never ask for another."""
    while True:
        with threads.borrowed(shares):
            estimate = next(estimates, None)
        if estimate is None:
            return
        yield estimate


def _expected_products(r: int) -> int:
    return 4 * r + 60


# Costs are times, counted in the flops that a large matrix product does in them. They are rough,
# and only choose between ways to the same answer.


def _whole_space_cost(X: Matrix) -> float:
    return (0 if X.has_gram else X.gram_cost) + 10.0 * X.shape[1] ** 3 if X.gram_fits else np.inf


def _refinement_cost(X: Matrix) -> float:
    m, n = X.shape
    return _whole_space_cost(X) + 3.0 * m * n**2 + 25.0 * n**3


def _iteration_cost(X: Matrix, products: int, two_sided: bool = False) -> float:
    (m, n), basis = X.shape, min(products, X.shape[1]) / 2
    if two_sided:
        return products * (3 * X.product_cost + 40 * (m + n) * basis + 1e7)
    gram_cost = 0 if X.has_gram else X.gram_cost
    through_gram = gram_cost + products * X.gram_product_cost if X.gram_fits else np.inf
    return min(through_gram, products * X.product_cost) + products * (20 * n * basis + 1e7)
