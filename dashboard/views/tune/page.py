"""Why a run is fast, slow or wrong."""

import streamlit as st

from dashboard.compute import study
from dashboard.views import frame
from dashboard.views.tune import compare, convergence, grid, loss, playback, race, suggest
from dashboard.views.verdict import Verdict

VIEWS = {
    "why": ("Why", convergence.show),
    "loss": ("Loss J", loss.show),
    "map": ("η × q map", grid.show),
    "playback": ("Playback", playback.show),
    "compare": ("Compare", compare.show),
    "race": ("Race", race.show),
}

current = study.current()
verdict = Verdict(current)
chosen, row = frame.toolbar({name: label for name, (label, _) in VIEWS.items()})
with row:
    suggest.button(current)
    compare.pin_button(current)
with st.container(key=f"view_{chosen}_body"):
    VIEWS[chosen][1](current, verdict)
