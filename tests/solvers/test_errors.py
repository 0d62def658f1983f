"""The estimated errors against the true ones, and remedies that work at the first try."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.solvers import adapters
from tests.solvers.planted import planted

ROUNDING = 3e-13  # of s₁


def true_errors(X, result):
    """Each value's relative error, and each component's angle to LAPACK's subspace for its value."""
    U, s, Vt = np.linalg.svd(X, full_matrices=False)
    values, angles = np.zeros((2, len(result.s)))
    for j in np.flatnonzero(s[: len(result.s)] > ROUNDING * s[0]):
        values[j] = max(abs(result.s[j] - s[j]) - ROUNDING * s[0], 0) / s[j]
        cluster = np.abs(s - s[j]) <= 1e-3 * s[j] + 2e-13 * s[0]
        pairs = ((result.Vt[j], Vt[cluster].T), (result.U[:, j], U[:, cluster]))
        sine = max(np.linalg.norm(vector - basis @ (basis.T @ vector)) for vector, basis in pairs)
        angles[j] = np.degrees(np.arcsin(min(sine, 1)))
    return values, angles


def random_case(case):
    """Return a matrix with an awkward spectrum or an ordinary table, and settings, half of them odd."""
    rng = np.random.default_rng(case)
    m, n = rng.integers(2, 45, 2)
    k, size = min(m, n), 10 ** rng.uniform(-4, 3)
    tables = [
        planted(m, n, size * rng.random(k), case),
        planted(m, n, size * 10 ** (-14 * rng.random() * np.arange(k) / k), case),
        planted(m, n, size * (1 + rng.random(k) * 10 ** -rng.uniform(1, 5)), case),
        planted(m, n, size * np.round(3 * rng.random(k)), case),
        rng.dirichlet(rng.uniform(0.2, 5, n), m),
        rng.normal(size=(m, n)) * 10 ** rng.uniform(-2, 3, n),
        rng.normal(size=(m, n)) * size,
    ]
    X = tables[case % 7]
    options = {"r": int(rng.integers(1, k + 1)), "seed": case}
    if rng.random() < 0.5:
        options |= {"q": int(rng.integers(1, 7)), "eta": 10 ** rng.uniform(-4, 4)}
        options |= {"itmax": int(10 ** rng.uniform(0, 2.5)), "tol": 10 ** -rng.uniform(1, 16)}
    return X - X.mean(axis=0) if case % 2 else X, options


def test_a_random_start_with_right_values_is_not_converged():
    X = np.random.default_rng(19).normal(size=(5000, 2)) * 1e-4 + [48.85, 2.35]
    with pytest.warns(psvd.ConvergenceWarning, match="Raise η"):
        result = psvd.pca(X, 2).svd
    assert result.values_are_right
    assert result.mixed == [0, 1]
    assert_allclose(result.vector_errors, true_errors(X - X.mean(axis=0), result)[1], rtol=1e-6)
    assert_allclose(psvd.pca(X, 2, **result.diagnosis.remedy).components[0], [0.996, 0.089], atol=0.02)


@pytest.mark.parametrize("shape", [(80, 30), (30, 80)])
def test_the_estimates_are_the_true_errors(shape):
    X = planted(*shape, np.linspace(9, 3, 30))
    result = psvd.Run(X, 6, itmax=25).finish()
    values, angles = true_errors(X, result)
    assert angles.max() > 2
    assert_allclose(result.value_errors, values, rtol=1e-6)
    assert np.all((angles - 1e-6 <= result.vector_errors) & (result.vector_errors <= 1.2 * angles))


def test_no_run_hides_its_errors(method):
    converged = 0
    for case in range(210):
        X, options = random_case(case)
        result = psvd.Run(X, method=method, **options).finish()
        values, angles = true_errors(X, result)
        if result.converged:
            converged += 1
            assert values.max() <= 1e-3 and angles.max() <= 2, case
            assert result.value_errors.max() <= 1e-3 and not result.mixed, case
        if result.converged or method == "power":
            assert np.all(values <= 1.01 * result.value_errors + 1e-12), case
            assert np.all(np.minimum(angles, 45) <= 1.1 * result.vector_errors + 0.1), (
                case
            )  # past 45°, only roughly
    assert converged > 40


@pytest.mark.parametrize("r", [2, 4, 9])
@pytest.mark.parametrize("spread", [0, 1e-7])
def test_any_mix_of_equal_values_is_right(either_path, r, spread):
    X = planted(150, 120, np.r_[30 + 30 * spread * np.linspace(1, 0, 40), np.linspace(10, 1, 80)])
    assert psvd.svd(X, r).vector_errors.max() < 0.1


@pytest.mark.parametrize("tol", [0.5, 1e-2])
def test_a_loose_tol_does_not_loosen_what_krylov_calls_converged(either_path, tol):
    X = planted(300, 250, np.linspace(1, 0.5, 250))
    values, angles = true_errors(X, psvd.svd(X, 5, method="krylov", tol=tol))
    assert values.max() <= 1e-3 and angles.max() <= 2


@pytest.mark.parametrize("by_theory_alone", [False, True])
def test_one_remedy_is_enough(monkeypatch, by_theory_alone):
    if by_theory_alone:
        monkeypatch.setattr(adapters, "TRIAL_WORK", 0)
    failed = stayed_with_power = 0
    for case in range(350):
        X, options = random_case(case)
        if diagnosis := psvd.Run(X, **options).finish().diagnosis:
            failed += 1
            stayed_with_power += "method" not in diagnosis.remedy
            assert 'method="krylov"' in diagnosis.advice
            assert "r" not in diagnosis.remedy
            assert psvd.Run(X, **options | diagnosis.remedy).finish().converged, case
    assert stayed_with_power > 0.7 * failed > 100


def test_one_remedy_is_enough_for_tables_of_proportions():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(3, 12))
        X, r = rng.dirichlet(rng.uniform(0.3, 30, n), 200), int(rng.integers(2, n + 1))
        matrix = psvd.prepare(X, center=True)
        diagnosis = psvd.Run(matrix, r).finish().diagnosis
        assert psvd.svd(matrix, r, **(diagnosis.remedy if diagnosis else {})).converged


def test_a_result_stored_without_errors_says_that_they_are_unknown(iris):
    result = psvd.Run(iris, 3, itmax=2).finish()
    old = replace(result)
    for name in ("value_errors", "vector_errors", "settings"):
        del vars(old)[name]
    opened = pickle.loads(pickle.dumps(old))
    assert np.isnan([opened.value_errors, opened.vector_errors]).all()
    assert (opened.settings, opened.values_are_right, opened.mixed) == (None, False, [])
    assert "errors" not in repr(opened) and "errors" in repr(result)


def test_results_and_runs_print_as_a_few_lines(mnist):
    run = psvd.Run(mnist.X[:500], 40, itmax=3)
    assert "500 × 784 matrix: unfinished after 0 steps" in repr(run)
    lines = repr(run.finish()).splitlines()
    assert len(lines) == 4
    assert "not converged after 3 steps" in lines[0]


def test_an_unknown_keyword_names_the_function(iris):
    for function in (psvd.svd, psvd.Run, psvd.prepare, psvd.power_method):
        with pytest.raises(TypeError, match=f"{function.__name__}.*'tolerance'"):
            function(iris, tolerance=1)
