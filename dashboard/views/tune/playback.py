"""Watch a run, step by step."""

from dashboard.components.charts import player
from dashboard.compute.study import Solution, Study, recording_of
from dashboard.views.tune.paper_only import is_krylov
from dashboard.views.verdict import Verdict
from psvd.plot.figures import playback
from psvd.plot.figures.groups import default_colour
from psvd.tuning.playback import Playback, play_back
from psvd.tuning.recording import PowerRecording


def playback_of(solution: Solution) -> Playback:
    study, settings = solution.study, solution.settings
    recording = recording_of(study, settings)
    assert isinstance(recording, PowerRecording)
    return solution.once("playback", lambda: play_back(study.matrix, recording.frames(settings.itmax)))


def show(study: Study, verdict: Verdict) -> None:
    solution = verdict.solve()
    if not is_krylov("Playback"):
        colour = default_colour(study.data, solution.pca.scores)  # as in the other scatters
        figure, frames = playback.animation(
            study.data, playback_of(solution), solution.pca.svd.delta, study.reference, colour
        )
        player("playback", figure, frames, "calc(100vh - 21rem)")
