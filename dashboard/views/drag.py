"""Answer a drag in the sidebar with frames, and leave the page as it is until the hand rests.

The browser keeps the frames on a tape (components/bus.js), and asks again only for a value that it lacks.
Its next report ends this run of the script, wherever that has got to.
"""

import math
import time
from collections.abc import Callable, Mapping

from dashboard.components import charts, signals
from dashboard.components.charts import Frame
from dashboard.components.sliders import Hand
from dashboard.compute import work
from dashboard.compute.drafts import Drafts
from dashboard.compute.study import Study
from dashboard.views import tracks
from dashboard.visitor import state
from psvd.tuning.draft import Draft

SLIDERS = ("r", "eta", "q", "itmax")
BATCH_SECONDS = 0.06  # frames are sent after about this much drawing
SHARED_FRAMES = 12  # in a class, a slider gets no more; between them the browser shows the nearest
LONG_PASS_CELLS = 5e6  # above this size, the pass over X is too slow to make during a drag
PATIENCE_SECONDS = 60  # then the page is drawn, even if the hand has not been heard to rest
POLL_SECONDS = 0.1  # between looks at whether this run is outdated; the next run does not wait for it

Sketcher = Callable[[Draft], Frame]
Sketchers = Mapping[str, Sketcher]  # by the name of the chart


def answer(study: Study, hand: Hand, sketchers: Sketchers, stills: Mapping[str, Frame]) -> None:
    """Return only if the whole page should be drawn after all. `stills` are figures to sketch on."""
    if sketchers:
        with work.CORES.beside_a_browser():
            _send_frames(study, hand, sketchers, stills)
    elif study.matrix.shape[0] * study.matrix.shape[1] <= LONG_PASS_CELLS:
        return
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        work.stop_if_outdated()
        time.sleep(POLL_SECONDS)


def _send_frames(study: Study, hand: Hand, sketchers: Sketchers, stills: Mapping[str, Frame]) -> None:
    """Send the value in hand until its run has ended, and with it the others, nearest first."""
    assert hand.dragged is not None
    settings = state.settings()
    stops = tracks.stops(study, settings, hand.dragged)
    in_hand = getattr(settings, hand.dragged)
    position = sum(stop < in_hand for stop in stops)
    by_distance = sorted(range(len(stops)), key=lambda k: abs(k - position))
    stride = math.ceil(len(stops) / SHARED_FRAMES) if work.CORES.shared else 1
    wanted = [stops[k] for k in by_distance if k % stride == 0]
    others = [value for value in wanted if value not in hand.has and value != in_hand]
    drafts = Drafts(study, settings, hand.dragged, stops[-1])

    running = True
    is_first = not hand.has
    while running or others:
        batch: dict[float, Draft | None] = {}
        frames: dict[str, dict[str, str]] = {name: {} for name in sketchers}
        if running:
            drafts.work_towards(in_hand)
            draft = batch[in_hand] = drafts.at(in_hand, unfinished=True)
            running = draft is not None and draft.running
            _draw(frames, sketchers, in_hand, draft)
        deadline = time.monotonic() + BATCH_SECONDS
        while others and time.monotonic() < deadline:
            value = others.pop(0)
            batch[value] = drafts.at(value)
            _draw(frames, sketchers, value, batch[value])
        for name in stills if is_first else ():
            frames[name]["still"] = charts.encoded(stills[name])
        is_first = False
        final = [value for value, draft in batch.items() if draft and not draft.running]
        signals.send_frames(hand, frames, final, coming=[in_hand, *filter(drafts.is_served, stops)])


def _draw(frames: dict[str, dict[str, str]], sketchers: Sketchers, value: float, draft: Draft | None) -> None:
    if draft is not None:
        for name, sketcher in sketchers.items():
            frames[name][str(value)] = charts.encoded(sketcher(draft))
