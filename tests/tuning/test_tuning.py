import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd import tuning
from psvd.settings import Settings
from psvd.solvers import power
from psvd.tuning import recording, theory
from psvd.tuning.playback import play_back
from psvd.tuning.recording import record, whole_draft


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
    ("name", "r", "factor"), [("X_c", 3, 1), ("iris", 4, 0.01), ("iris", 2, 1e-9), ("breast_cancer", 10, 1)]
)
def test_suggested_settings_converge(name, r, factor):
    X = psvd.datasets.load(name).X * factor
    found = tuning.suggest(X, r)
    assert_allclose(psvd.svd(X, r, eta=found.eta, q=found.q, itmax=found.itmax).s, spectrum(X)[:r], rtol=1e-3)


def test_a_suggestion_that_fails_says_so(iris):
    assert not tuning.suggest(iris, 3, itmax=1).result.converged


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


def test_one_eta_or_q_holds_it_and_is_never_ignored(iris):
    held = tuning.sweep(iris, eta=1e-3)
    assert held.steps.ravel().tolist() == [psvd.svd(iris, eta=1e-3, q=q).n_iter for q in tuning.QS]
    assert tuning.sweep(iris, q=3).qs == [3]
    assert repr(held) == "Sweep over 6 values of q and 1 of eta: 6 converged"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"eta": 5, "etas": [1, 2]}, "both eta and etas"),
        ({"method": "krylov"}, "no eta or q"),
        ({"qs": 2}, "must be a list"),
        ({"etas": []}, "must be a list"),
        ({"etas": [1, -1]}, "eta"),
    ],
)
def test_a_sweep_refuses_what_it_cannot_honour(iris, arguments, words):
    with pytest.raises(ValueError, match=words):
        tuning.sweep(iris, **arguments)


def test_a_sweep_does_not_pass_right_values_with_wrong_vectors():
    X = np.diag([1.003, 1, 0.1])
    grid = tuning.sweep(X, 2, etas=np.logspace(-1, 1, 9), qs=[1, 2], itmax=2000, tol=1e-6)
    results = [
        psvd.Run(X, 2, eta=eta, q=q, itmax=2000, tol=1e-6).finish() for q in grid.qs for eta in grid.etas
    ]
    assert any(result.values_are_right and result.mixed and result.n_iter < 2000 for result in results)
    assert (grid.outcomes.ravel() == "converged").tolist() == [result.converged for result in results]


@pytest.mark.parametrize("q", [1, 2, 3])
@pytest.mark.parametrize("factor", [1e-12, 1, 1e9])
def test_the_range_of_eta_goes_from_a_stall_to_the_plain_power_method(iris, factor, q):
    X = iris * factor
    low, high = theory.eta_decades(spectrum(X), 2, q)
    assert not psvd.Run(X, eta=10.0**low, q=q).finish().converged
    assert psvd.svd(X, eta=10.0**high, q=q).n_iter == psvd.svd(X, eta=10.0 ** (high + 20), q=q).n_iter


@pytest.mark.parametrize("s", [[0.0, 0.0], [1e140, 1e139], [1e-140, 1e-141], [5.0]])
def test_the_range_of_eta_is_always_one_of_floats(s):
    low, high = theory.eta_decades(np.array(s), 1, 6)
    assert -300 <= low <= high - 8 <= 292


@pytest.mark.parametrize(("name", "r"), [("iris", 2), ("iris", 4), ("X_c", 3), ("wine", 3)])
def test_the_outlook_is_what_real_runs_do_in_most_places(name, r):
    X, agreed = psvd.datasets.load(name).X, []
    for q in (1, 2):  # at a higher q the outlook warns of the worst rounding, which raw wine escapes
        etas = np.logspace(*theory.eta_decades(spectrum(X), r, q), 40)
        expected = np.array(theory.outlook(spectrum(X), Settings(r, q=q), "eta", etas))
        assert set(expected) >= {"quick", "broken"}
        agreed.extend(
            (expected == "quick") == (tuning.sweep(X, r, etas=etas, q=q).outcomes[0] == "converged")
        )
    assert np.mean(agreed) > 0.9


def test_the_outlook_along_itmax_and_q(iris):
    X_c = psvd.datasets.load("X_c").X  # which takes 101 steps
    assert theory.outlook(spectrum(X_c), Settings(3), "itmax", [50, 200]) == ["slow", "quick"]
    assert theory.outlook(spectrum(iris), Settings(4), "q", [2, 6]) == ["quick", "broken"]


@pytest.mark.parametrize("shape", [(80, 20), (20, 80), (6000, 60)])
@pytest.mark.parametrize("itmax", [2, 2000])
def test_a_draft_is_the_result_without_its_check(shape, itmax):
    X = np.random.default_rng(0).standard_normal(shape) * 0.8 ** np.arange(shape[1]) + 3
    matrix = psvd.prepare(X, center=True)
    recorded = recording.record(matrix, Settings(6))
    recorded.advance(2000, np.inf)
    for r in (1, 3, 6):
        draft = recorded.draft(itmax).narrowed(r)
        result = psvd.PCAResult.of(matrix, psvd.Run(matrix, r, itmax=itmax).finish())
        assert_allclose(draft.delta, result.svd.delta, rtol=1e-6)
        assert_allclose(draft.s, result.svd.s, rtol=1e-7)
        assert_allclose(draft.autoencoder.reconstruct(X), result.autoencoder.reconstruct(X), atol=1e-3)


def test_a_draft_at_a_higher_r_keeps_the_columns_that_are_there():
    matrix = psvd.prepare(psvd.datasets.synthetic(80, 30, decay=0.9).X)
    narrow = recording.record(matrix, Settings(4))
    narrow.advance(2000, np.inf)
    wide = narrow.at_rank(8)
    wide.advance(3, np.inf)
    draft = wide.draft(2000).keeping(narrow.draft(2000))
    assert draft.running
    assert_allclose(draft.basis.W[:, :4], narrow.draft(2000).basis.W, atol=1e-14)
    assert_allclose(draft.basis.W.T @ draft.basis.W, np.eye(8), atol=1e-14)
    assert_allclose(draft.delta, psvd.Run(matrix, 8, itmax=3).finish().delta)


@pytest.mark.parametrize("method", ["power", "krylov"])
def test_a_whole_draft_is_the_run_that_a_recording_makes(iris, method):
    matrix, settings = psvd.prepare(iris), Settings(3, method, eta=1e-3, q=1, itmax=150)
    recording = record(matrix, settings)
    recording.advance(settings.itmax, 60)
    draft = whole_draft(matrix, settings, 60)
    assert not draft.running
    np.testing.assert_array_equal(draft.deltas, recording.deltas(settings.itmax))
    np.testing.assert_array_equal(draft.s, recording.draft(settings.itmax).s)
