"""The paper's figures, computed here beside the printed ones."""

import streamlit as st

from dashboard.views import widgets
from dashboard.views.paper import large, small

VIEWS = {
    "values": ("Singular values", small.values),
    "iterations": ("Iteration counts", small.iterations),
    "mnist": ("MNIST", large.mnist),
    "trachea": ("Trachea", large.trachea),
}

st.markdown("#### Doulaye Dembélé, *A Power Method for Computing Singular Value Decomposition*")
chosen = widgets.choose_view({name: label for name, (label, _) in VIEWS.items()})
with st.container(key=f"view_{chosen}_body"):
    VIEWS[chosen][1]()
