"""The factors of the data, what the first components keep of it, and what they lose."""

import streamlit as st

from dashboard.compute import study
from dashboard.views import downloads, frame
from dashboard.views.reconstruct import factors, images, photo, table
from dashboard.visitor import state

current = study.current()
data = current.data
session = state.session
if data.channels:
    views = dict(photo.VIEWS)
elif data.image_shape:
    views = dict(images.VIEWS)
else:
    views = dict(table.views(data))
factors_view = {"factors": ("Factors", factors.show)}
views = factors_view | views if factors.is_small(current) else views | factors_view

# Someone who is still on the view that the last data opened on gets the one that this data opens on.
opening = next(iter(views))
if session.get("view_reconstruct") not in views.keys() - {session.get("reconstruct_opening")}:
    session["view_reconstruct"] = opening
session["reconstruct_opening"] = opening

if session["view_reconstruct"] == "factors" and factors.can_be_completed(current):
    # This is not the sidebar's run, so that run's verdict would not be about what is drawn.
    _, row = frame.toolbar({name: label for name, (label, _) in views.items()})
    solution = factors.completed(current)
    with row:
        downloads.menu(solution)
    if solution.pca.svd.diagnosis:
        st.warning(f"**Not converged.** {solution.pca.svd.diagnosis}")
    factors.show(solution)
else:
    frame.show(current, views)
