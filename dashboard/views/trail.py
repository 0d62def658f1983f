"""What the δ charts remember while a visitor tunes: how far their axes reach, and the run from before."""

from dataclasses import dataclass, replace

from dashboard.components.sliders import Hand
from dashboard.compute.study import Study
from dashboard.visitor import state
from psvd.checks import Array
from psvd.plot.figures.convergence import Backdrop
from psvd.settings import Settings

FIRST_STEPS = 200  # the step axis starts at this length, or at itmax if that is less
FEWEST_STEPS = 20
HIGHEST = 1000  # the δ axis starts no higher


@dataclass
class Trail:
    """It starts afresh with other data, another preparation or the other method."""

    subject: tuple[str, str]
    tape: float | None = None  # of the latest drag
    last: tuple[Settings, Array] | None = None  # the latest verified run, and its δ
    before: tuple[Settings, Array] | None = None  # the last, as it was when the latest drag began
    axes: Backdrop | None = None  # None until the first change, so that the first look fits its run

    def note_change(self, study: Study, settings: Settings, hand: Hand) -> None:
        """A change by a slider is new once for each drag, and any other change whenever it is made."""
        if hand.tape is None:
            is_new = self.last is not None and settings != self.last[0]
        else:
            is_new = hand.tape != self.tape
        if not is_new:
            return
        self.tape = hand.tape
        self.before = self.last
        if self.axes is None:
            itmax = self.last[0].itmax if self.last else settings.itmax
            steps = min(itmax, FIRST_STEPS) if settings.method == "power" else 0
            highest = min(4 * min(study.matrix.shape), HIGHEST)  # no column can move by more than 2
            self.axes = Backdrop(max(steps, FEWEST_STEPS), settings.tol, highest)
        if self.last:
            self.axes = self.axes.holding(self.last[1], settings.tol)

    def backdrop(self, settings: Settings, delta: Array | None = None) -> Backdrop | None:
        """Give `delta` for the chart at rest, whose axes then grow to hold it for good."""
        if self.axes is None:
            return None
        if delta is not None:
            self.axes = self.axes.holding(delta, settings.tol)
        if self.before is None or (delta is not None and self.before[0] == settings):
            return self.axes
        return replace(self.axes, ghost=self.before[1])


def of(study: Study) -> Trail:
    subject = (study.key, state.session["method"])
    if (trail := state.session.get("trail")) is None or trail.subject != subject:
        trail = state.session["trail"] = Trail(subject)
    return trail
