"""Find settings on which newly chosen data converges, and prove them by the run that the page then shows."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dashboard.compute import work
from dashboard.compute.study import Study, solve
from psvd.settings import Settings
from psvd.tuning import predict
from psvd.tuning.recording import Recording
from psvd.tuning.suggestion import candidates, steps_to_allow

MOST_WORK = 2e10  # multiplications in a trial run: about two seconds
MOST_TRIALS = 3


def converging(study: Study, r: int, seed: int, most_steps: int) -> Settings | None:
    """Return the paper's defaults if they will do, or else other η, q and itmax; None if nothing will."""
    if study.reference is None:
        return None
    n = min(study.matrix.shape)
    defaults = Settings(r, seed=seed)
    affordable = int(min(most_steps, max(MOST_WORK / (n * r * (n + 2 * r)), defaults.itmax)))
    with work.progress("Finding settings that converge") as tell:

        def watch(recording: Recording) -> None:
            if study.heavy:
                tell(len(recording.delta(affordable)) / affordable)

        for tried in _promising(study, defaults, affordable):
            result = solve(study, tried, watch).pca.svd
            if result.converged:
                enough = defaults.itmax if result.n_iter <= defaults.itmax else steps_to_allow(result.n_iter)
                return replace(tried, itmax=min(enough, most_steps))
    return None


def _promising(study: Study, defaults: Settings, affordable: int) -> Iterator[Settings]:
    """Yield the settings that are worth a run, each with the steps that its trial may take."""
    assert study.reference is not None
    spectrum = study.reference.s

    def steps(settings: Settings) -> float:
        guess = predict(spectrum, settings.r, eta=settings.eta, q=settings.q, tol=settings.tol)
        return math.inf if guess.stalls or guess.drowned else guess.steps

    if steps(defaults) <= steps_to_allow(defaults.itmax):
        yield replace(defaults, itmax=min(2 * defaults.itmax, affordable))
    hopeful = [tried for tried in candidates(spectrum, defaults) if steps(tried) <= affordable]
    for tried in hopeful[: MOST_TRIALS - 1]:
        yield replace(tried, itmax=min(affordable, max(defaults.itmax, 2 * math.ceil(steps(tried)))))
