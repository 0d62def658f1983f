"""The rank on show, which may be anything up to the computed r with no new solve."""

from dashboard.components.sliders import Slider, sliders
from dashboard.compute.study import Solution
from dashboard.visitor import state


def choose(solution: Solution, label: str = "Rank") -> int:
    r = solution.settings.r
    if state.session.get("shown_rank_of") != r:  # follow r whenever it moves
        state.session.update(shown_rank=r, shown_rank_of=r)
    return sliders("rank", Slider("shown_rank", "", f"{label}, up to the sidebar's r = {r}", 1, r, r))[0]
