"""The rank on show, which may be anything up to the computed r with no new solve."""

from dashboard.components.sliders import Slider, log_stops, sliders
from dashboard.compute.study import Solution
from dashboard.visitor import state

SLIDER = "shown_rank"
MOST_STOPS = 140


def choose(solution: Solution, label: str = "Rank", most: int | None = None) -> int:
    """A view that can draw ranks beyond r gives the `most` that it can."""
    r = solution.settings.r
    if state.session.get("shown_rank_of") != r:  # follow r whenever it moves
        state.session.update(shown_rank=r, shown_rank_of=r)
    words = f"{label}, up to the full {most}" if most else f"{label}, up to the sidebar's r = {r}"
    stops = log_stops(most, MOST_STOPS) if most and most > MOST_STOPS else None
    return sliders("rank", Slider(SLIDER, "", words, 1, most or r, r, stops=stops))[0]
