"""The photo of lesson 6, which is the built-in one or the student's own, and its layers."""

from typing import Any

import numpy as np
import streamlit as st

from dashboard.components.lessons import packed
from dashboard.compute import loading, work
from dashboard.compute.study import solve, study_of
from dashboard.views import uploads
from dashboard.views.text import literal
from dashboard.visitor.source import Files, Loaded, Source, load
from psvd.analysis import approximation
from psvd.settings import Settings

MOST_LAYERS = 60
LONGEST_SIDE = 640  # as the built-in photo; the browser adds a layer of this size in a few milliseconds
UPLOAD = "lesson_photo"


def _read(name: str, content: bytes) -> Loaded:
    from psvd.io.formats.images import is_image  # the readers load only when someone brings a file

    if not is_image(content):
        raise ValueError(f"{name} is not a picture; choose a JPEG or PNG file.")
    source = Source(Files([(name, content)]), {"colour": True, "max_side": LONGEST_SIDE})
    loaded = work.once(work.private_store().data, source.key, lambda: load(source), heavy=True)
    if not loaded.data.channels:
        raise ValueError(f"{name} holds several pictures; choose a file with just one.")
    return loaded


def choose() -> Loaded:
    """Offer an upload, and return the photo to show. The visitor's data on the other pages stays as it is."""
    with st.popover("Use your own photo", icon=":material/add_photo_alternate:"):
        file = uploads.keep("A photo. Only you will see it.", UPLOAD)
        try:
            return _read(*file) if file else loading.built_in("photo")
        except ValueError as refusal:
            st.error(literal(refusal))
            return loading.built_in("photo")


def layers(photo: Loaded) -> dict[str, Any]:
    """Return the photo's first layers, as low-rank.js takes them."""
    shape = photo.data.X.shape
    count = min(MOST_LAYERS, *shape)
    pca = solve(study_of(photo, "raw"), Settings(count, method="krylov")).pca
    stored = approximation.numbers_stored(shape, np.arange(1, count + 1)) / np.prod(shape)
    return {
        "columns": packed(pca.scores.T, np.float32),  # d_j·u_j
        "rows": packed(pca.components, np.float32),
        "channels": photo.data.channels,
        "shares": np.cumsum(pca.explained_variance_ratio).tolist(),
        "stored": stored.tolist(),
    }
