"""Watch a run, step by step."""

from dashboard.components.charts import player
from dashboard.figures import playback
from dashboard.study import Solution, Study, recording_of
from dashboard.verdict import Verdict
from dashboard.views.tune.paper_only import is_krylov
from psvd.film import Film, film
from psvd.recording import PowerRecording


def film_of(solution: Solution) -> Film:
    study, settings = solution.study, solution.settings
    recording = recording_of(study, settings)
    assert isinstance(recording, PowerRecording)
    return solution.once("film", lambda: film(study.matrix, recording.frames(settings.itmax)))


def show(study: Study, verdict: Verdict) -> None:
    solution = verdict.solve(study)
    if not is_krylov("Playback"):
        figure, frames = playback.film(study.data, film_of(solution), solution.pca.svd.delta, study.reference)
        player("playback", figure, frames, "calc(100vh - 21rem)")
