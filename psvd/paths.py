"""Choose how the Krylov method runs on a matrix, and decide when its answer is complete."""

from collections.abc import Generator, Iterator

import numpy as np

from psvd import gram, krylov
from psvd.checks import EPS
from psvd.estimate import Estimate, yardsticks
from psvd.matrix import Matrix
from psvd.settings import Settings

WIDTH = 4  # narrow blocks need the fewest products; wider ones cost less for each
CLUSTER = 1e-6  # values closer than this, relatively, may be copies of one value
ROUNDING = 16 * EPS  # of s₁: no residual or gap below this means anything

Search = Generator[tuple[Estimate, bool], None, bool]


def search(X: Matrix, settings: Settings) -> Iterator[tuple[Estimate, bool]]:
    """Yield each estimate, and whether it is the last. X is tall."""
    if not X.gram_fits or _gram_cost(X) > _krylov_cost(X, _expected_products(settings.r)):
        if (yield from _by_products(X, settings)):
            return
    for estimate in gram.whole_space(X, settings.r):
        last = estimate.path == "gram-refined" or (
            _squares_suffice(estimate, settings) and estimate.delta <= settings.tol
        )
        yield estimate, last
        if last:
            return


def _by_products(X: Matrix, settings: Settings) -> Search:
    """Return whether it found the answer; if not, the Gram matrix has become the cheaper way."""
    r, rng = settings.r, np.random.default_rng(settings.seed)
    solver, width, spent = krylov.lanczos, min(WIDTH * (1 + r // 100), X.shape[1]), 0
    while True:
        for estimate in solver(X, plan(X, r, width), rng):
            too_deep = solver is krylov.lanczos and _is_too_deep(estimate, settings)
            too_narrow = _may_hide_copies(estimate, width, settings.tol)
            last = not too_deep and not too_narrow and _is_settled(estimate, settings.tol)
            yield estimate, last
            if last:
                return True
            if X.gram_fits and _krylov_cost(X, spent + estimate.products) > 2 * _gram_cost(X):
                return False
            if too_deep or too_narrow:
                break
        spent += estimate.products
        if too_deep:
            solver = krylov.bidiagonalise
        else:
            width = min(4 * width, r)


def plan(X: Matrix, r: int, width: int) -> krylov.Plan:
    n = X.shape[1]
    limit = max(3 * r, r + 100, r + 10 * width)
    if limit + 2 * width > n:
        limit = n
    return krylov.Plan(r, width, limit, keep=r + (limit - r) // 4, stride=2 * width)


def _expected_products(r: int) -> int:
    return 5 * r + 60


def _gram_cost(X: Matrix) -> float:
    return (0 if X.has_gram else X.gram_cost) + 8.0 * X.shape[1] ** 3


def _krylov_cost(X: Matrix, products: int) -> float:
    n = X.shape[1]
    return products * ((8.0 * n * n if X.has_gram else X.product_cost) + 16.0 * n * min(products, n) + 3e6)


def _squares_suffice(estimate: Estimate, settings: Settings) -> bool:
    """Whether the rounding of S, eps·s₁², is far below what is asked of the smallest wanted value."""
    s = estimate.s
    return bool(50 * EPS * s[0] ** 2 <= min(settings.tol, 1e-8) * s[settings.r - 1] ** 2)


def _is_too_deep(estimate: Estimate, settings: Settings) -> bool:
    """Estimates only grow, so a small one counts once it has nearly settled."""
    return not _squares_suffice(estimate, settings) and estimate.delta <= max(0.1, settings.tol)


def _is_settled(estimate: Estimate, tol: float) -> bool:
    """A value is off by residual²/gap, or in a cluster by the residual itself: ask more of those."""
    s, r = estimate.s, len(estimate.deltas)
    scale = yardsticks(s[:r])
    gaps = np.concatenate([[np.inf], -np.diff(s[: r + 1]), [np.inf]])
    crowded = np.minimum(gaps[:r], gaps[1 : r + 1]) < 1000 * min(tol, 1e-8) * scale
    target = np.maximum(np.where(crowded, tol / 1000, tol), ROUNDING * s[0] / scale)
    return bool(np.all(estimate.deltas <= target))


def _may_hide_copies(estimate: Estimate, width: int, tol: float) -> bool:
    """A block of random vectors finds at most `width` copies of a value, so that many may mean more.

    More copies of the last wanted value would change nothing.
    """
    r = len(estimate.deltas)
    if width >= r:
        return False
    s, noise = estimate.s[:r], ROUNDING * estimate.s[0]
    first, last = s[: r - width + 1], s[width - 1 :]
    together = first - last <= max(CLUSTER, min(tol, 1e-3)) * first + noise
    return bool(np.any(together & (first - s[-1] > 1e-11 * first + noise)))
