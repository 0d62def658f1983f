"""Matrices with a known spectrum, and what must be true of any decomposition of them."""

import numpy as np
import scipy.sparse


def planted(m, n, s, seed=0):
    rng = np.random.default_rng(seed)
    U, V = (np.linalg.qr(rng.standard_normal((length, len(s))))[0] for length in (m, n))
    return (U * s) @ V.T


def planted_sparse(m, s, seed=0):
    """Mix a diagonal by rotations of random pairs of rows and of columns, which keep its values."""
    rng = np.random.default_rng(seed)

    def rotations(size):
        angles = rng.uniform(0, 2 * np.pi, size // 2)
        pairs = np.array([[np.cos(angles), np.sin(angles)], [-np.sin(angles), np.cos(angles)]])
        blocks = scipy.sparse.bsr_array((pairs.T, np.arange(size // 2), np.arange(size // 2 + 1)))
        return blocks.tocsr()[:, rng.permutation(size)]

    X = scipy.sparse.diags_array(np.asarray(s, dtype=float), shape=(m, len(s)))
    for _ in range(2):
        X = rotations(m) @ X @ rotations(len(s)).T
    return X.tocsr()


def dense(X):
    return X.toarray() if scipy.sparse.issparse(X) else np.asarray(X, dtype=float)


def skew(columns):
    columns = np.asarray(columns)
    return np.abs(columns.T @ columns - np.eye(columns.shape[1])).max()


def assert_exact(result, X, spectrum=None):
    """Hold a result to the Krylov method's promise, against LAPACK or a planted spectrum."""
    U, s, Vt = np.asarray(result.U), result.s, result.Vt
    exact = np.linalg.svd(dense(X), compute_uv=False) if spectrum is None else np.sort(spectrum)[::-1]
    assert result.converged, result.diagnosis
    np.testing.assert_allclose(s, exact[: len(s)], rtol=1e-9, atol=1e-13 * exact[0])
    assert skew(U) <= 1e-10
    assert skew(Vt.T) <= 1e-10
    unit = exact[0] or 1.0
    allowed = 1e-8 * s / unit + 1e-13
    assert np.all(np.linalg.norm((X @ Vt.T - U * s) / unit, axis=0) <= allowed)
    assert np.all(np.linalg.norm((X.T @ U - Vt.T * s) / unit, axis=0) <= allowed)
