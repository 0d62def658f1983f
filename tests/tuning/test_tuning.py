import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd import tuning
from psvd.settings import Settings
from psvd.solvers import power
from psvd.tuning import recording
from psvd.tuning.playback import play_back


def spectrum(X):
    return np.linalg.svd(X, compute_uv=False)


@pytest.mark.parametrize(("name", "r"), [("iris", 3), ("X_b", 4), ("large", 4)])
def test_each_cell_of_a_sweep_is_the_real_run(name, r):
    X = psvd.datasets.synthetic(80, 60).X if name == "large" else psvd.datasets.load(name).X
    grid = tuning.sweep(X, r, etas=[1e-9, 1e-3, 1, 50], qs=[1, 2, 3], itmax=100)
    for (i, j), steps in np.ndenumerate(grid.steps):
        result = psvd.Run(X, r, eta=grid.etas[j], q=grid.qs[i], itmax=100).finish()
        assert (steps, grid.outcomes[i, j] == "converged") == (result.n_iter, result.converged)


def test_a_sweep_tells_the_failures_apart(iris):
    grid = tuning.sweep(iris, 4, etas=[1e-12, 1e-4, 1], qs=[1, 6])
    assert list(grid.outcomes[0]) == ["false convergence", "out of steps", "converged"]
    assert grid.outcomes[1, 2] == "breakdown"


@pytest.mark.parametrize(("name", "eta", "q"), [("X_c", 1, 2), ("X_a", 0.1, 2), ("iris", 0.01, 1)])
def test_the_prediction_has_the_slope_and_length_of_the_run(name, eta, q):
    X = psvd.datasets.load(name).X
    guess = tuning.predict(spectrum(X), 3, eta=eta, q=q)
    runs = [psvd.svd(X, 3, eta=eta, q=q, seed=seed, itmax=2000) for seed in range(9)]
    assert runs[0].delta[-1] / runs[0].delta[-2] == pytest.approx(guess.ratio**2, rel=0.01)
    assert np.median([run.n_iter for run in runs]) == pytest.approx(guess.steps, rel=0.25)


def test_the_prediction_names_what_will_go_wrong(iris):
    s = spectrum(iris)
    assert tuning.predict(s * 1e-4).stalls and tuning.predict(s * 1e-4).eta_matters
    assert tuning.predict(s, 4, q=6).drowned == 2
    healthy = tuning.predict(s)
    assert (healthy.stalls, healthy.drowned, healthy.eta_matters) == (False, 0, False)


@pytest.mark.parametrize(
    ("name", "r", "factor"), [("X_c", 3, 1), ("iris", 4, 0.01), ("breast_cancer", 10, 1)]
)
def test_suggested_settings_converge(name, r, factor):
    X = psvd.datasets.load(name).X * factor
    found = tuning.suggest(X, r)
    assert_allclose(psvd.svd(X, r, eta=found.eta, q=found.q, itmax=found.itmax).s, spectrum(X)[:r], rtol=1e-3)


def test_a_suggestion_that_fails_says_so(iris):
    assert not tuning.suggest(iris * 1e-9, 2).result.converged


@pytest.mark.parametrize("columns", [20, 60])
def test_a_recording_resumes_and_replays_the_same_run(columns, monkeypatch):
    matrix = psvd.prepare(psvd.datasets.synthetic(80, columns, decay=0.999).X)
    direct = {itmax: psvd.Run(matrix, 5, itmax=itmax).finish() for itmax in (37, 301, 500)}
    taken, advance = [], power.advance
    monkeypatch.setattr(
        power, "advance", lambda G, W, count, tol: taken.append(count) or advance(G, W, count, tol)
    )
    recorded = recording.record(matrix, Settings(5))
    for itmax in (301, 37, 500):
        recorded.advance(itmax, np.inf)
        assert_array_equal(recorded.result(itmax).s, direct[itmax].s)
        assert_array_equal(recorded.delta(itmax), direct[itmax].delta)
    assert sum(taken) == 500
    assert_array_equal(recorded.result(301).s, direct[301].s)
    assert sum(taken) < 505


def test_a_recording_and_its_playback_are_bounded(monkeypatch):
    monkeypatch.setattr(recording, "FRAME_BYTES", 1e6)
    matrix = psvd.prepare(psvd.datasets.synthetic(900, 100, decay=0.9999).X)
    recorded = recording.record(matrix, Settings(30))
    recorded.advance(2000, np.inf)
    frames = recorded.frames(2000)
    assert sum(W.nbytes for W in frames.values()) < 1.2e6
    shown = play_back(matrix, frames)
    assert (shown.steps[:3], shown.steps[-1], len(shown.rows)) == ([0, 1, 2], 2000, 500)
    assert_allclose(np.sort(shown.values[-1])[::-1], recorded.result(2000).s)


def test_the_designed_spectrum_is_the_one_asked_for():
    X = psvd.datasets.synthetic(20, 8, decay=0.5, at=2, ratio=1, rank=4).X
    assert_allclose(spectrum(X), [10, 5, 5, 2.5, 0, 0, 0, 0], atol=1e-12)
    assert spectrum(psvd.datasets.synthetic(rank=1, noise=0.1).X)[1] == pytest.approx(1, rel=0.1)
