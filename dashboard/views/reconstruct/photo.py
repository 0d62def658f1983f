"""A photo at any rank. Up to r it is the sidebar's run, and beyond that the exact method's."""

import numpy as np
import streamlit as st

from dashboard.components import wipe
from dashboard.components.charts import LESSON, chart
from dashboard.compute.study import Solution, Study, solve
from dashboard.views import downloads, drag, tracks, verdict
from dashboard.views.frame import Followed, View
from dashboard.views.reconstruct import rank
from dashboard.visitor import state
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.plot import copies, panels
from psvd.plot.figures import pictures
from psvd.plot.figures.sketches import sketch
from psvd.settings import Settings

MOST_SENT_NUMBERS = 2**22  # in a set of layers: 17 MB. The server draws the ranks of a larger photo itself.
TAPED = ("eta", "q", "itmax")


def _full_rank(study: Study) -> int:
    return tracks.largest_r(study.matrix.shape)


def _exact(study: Study) -> Solution:
    return solve(study, Settings(_full_rank(study), "krylov"))


def _choose(solution: Solution, label: str = "Rank") -> tuple[int, Solution]:
    """Return the rank on show, and a solution that reaches it."""
    k = rank.choose(solution, label, most=_full_rank(solution.study))
    if k > solution.settings.r:
        exact = _exact(solution.study)
        verdict.about_exact(exact, f"{label} {k} is beyond r, so it comes from the exact method.")
        return k, exact
    if label == "Layer":
        verdict.about_components([k - 1])
    else:
        verdict.about_copy(k)
    return k, solution


def _psnr(solution: Solution) -> Array:
    study = solution.study
    errors = solution.once("errors", lambda: approximation.squared_errors(study.matrix, solution.pca))
    return approximation.psnr(errors / study.data.X.size)


def _label(solution: Solution, mode: wipe.Mode, k: int) -> str:
    if mode == "layer":
        return f"layer {k}"
    if mode == "residual":
        return f"what rank {k} loses, × {wipe.RESIDUAL_GAIN}"
    return f"rank {k} · {_psnr(solution)[k - 1]:.1f} dB"


def _layers(solution: Solution, mode: wipe.Mode) -> bytes:
    labels = [_label(solution, mode, k) for k in range(1, solution.settings.r + 1)]
    black, white = panels.photo_range(solution.study.data)
    return solution.once(("layers", mode), lambda: wipe.pack_layers(solution.pca, black, white, labels))


def beside_original(solution: Solution, label: str, pixels: np.ndarray, mode: wipe.Mode) -> None:
    """Draw the wipe, and then send it the layers by which it follows the rank."""
    study = solution.study
    original = study.once(
        "original", lambda: pictures.encode(panels.as_photo(study.data, study.data.X), compress_level=1)
    )
    place = wipe.wipe(
        ("original", original),
        (label, pictures.encode(pixels, "bmp")),  # compressing it would take longer than sending it
        pixels.shape[1] / pixels.shape[0],
        sliders=(rank.SLIDER, "r"),
        taped=TAPED if mode == "copy" else (),
        mode=mode,
    )
    most_layers = MOST_SENT_NUMBERS // sum(study.matrix.shape)
    if solution.settings.r <= most_layers:
        wipe.send_layers(place, "run", _layers(solution, mode))
    if solution.settings.r < _full_rank(study) <= most_layers:
        wipe.send_layers(place, "exact", _layers(_exact(study), mode))


def compare(solution: Solution) -> None:
    data = solution.study.data
    k, shown = _choose(solution)
    pixels = panels.as_photo(data, approximation.rebuild(shown.pca, k))
    beside_original(solution, _label(shown, "copy", k), pixels, "copy")
    stored = approximation.numbers_stored(data.X.shape, k)
    with st.container(
        key="of_the_picture", horizontal=True, vertical_alignment="center", horizontal_alignment="center"
    ):
        st.markdown(
            f"**{stored:,}** numbers for {data.X.size:,} (**{stored / data.X.size:.1%}**) · PSNR "
            f"**{_psnr(shown)[k - 1]:.1f} dB** · {pixels.shape[1]} × {pixels.shape[0]} pixels"
        )
        downloads.button("This picture (PNG)", lambda: pictures.encode(pixels), f"rank_{k}.png", "image/png")
    if max(pixels.shape[:2]) == solution.study.loaded.source.options.get("max_side"):
        st.caption(
            "The photo was reduced to this size when it was read. The Data page has its full size, and "
            "sets the limit."
        )


def _sketchers(study: Study) -> drag.Sketchers:
    shown_rank = state.session.get(rank.SLIDER, state.session["r"])
    return {
        "wipe": lambda draft: sketch([copies.photo(study.data, draft, min(shown_rank, draft.settings.r))])
    }


def residual(solution: Solution) -> None:
    data = solution.study.data
    k, shown = _choose(solution)
    lost = data.X - approximation.rebuild(shown.pca, k)
    black, white = panels.photo_range(data)
    limit = (white - black) / 2 / wipe.RESIDUAL_GAIN
    pixels = pictures.photo(lost, data.channels or 1, -limit, limit)
    beside_original(solution, _label(shown, "residual", k), pixels, "residual")
    st.caption("Mid-grey is no error. Edges and fine texture are the last things that the components learn.")


def layers(solution: Solution) -> None:
    j, shown = _choose(solution, "Layer")
    layer = approximation.layer(shown.pca, j - 1)
    pixels = pictures.signed_photo(layer, solution.study.data.channels or 1)
    beside_original(solution, _label(shown, "layer", j), pixels, "layer")
    st.container(key="of_the_picture").caption(
        "One column times one row. Mid-grey is zero, and the contrast is stretched: this layer moves a "
        f"pixel by at most {np.abs(layer).max():.3g}."
    )


def quality(solution: Solution) -> None:
    study = solution.study
    k, shown = _choose(solution)
    size = study.data.X.size
    least = approximation.eckart_young(study.reference.s, shown.pca.scale) if study.reference else None
    bound = None if least is None else approximation.psnr(least / size)
    ranks = np.arange(1, shown.settings.r + 1)
    stored_percent = 100 * np.asarray(approximation.numbers_stored(study.data.X.shape, ranks)) / size
    chart("quality", pictures.quality(_psnr(shown), bound, stored_percent, k), LESSON)


VIEWS: dict[str, tuple[str, View]] = {
    "compare": ("Before and after", Followed(compare, _sketchers)),
    "residual": ("Residual", residual),
    "layers": ("Layers", layers),
    "quality": ("Quality", quality),
}
