"""A photo at any rank."""

import numpy as np
import streamlit as st

from dashboard.components.charts import LESSON, chart
from dashboard.components.wipe import wipe
from dashboard.compute.study import Solution
from dashboard.views import downloads, panels
from dashboard.views.reconstruct import rank
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.plot.figures import pictures

RESIDUAL_GAIN = 3


def _psnr(solution: Solution) -> Array:
    study = solution.study
    errors = solution.once("errors", lambda: approximation.squared_errors(study.matrix, solution.pca))
    return approximation.psnr(errors / study.data.X.size)


def _beside_original(solution: Solution, label: str, pixels: np.ndarray) -> None:
    study = solution.study
    original = study.once(
        "original", lambda: pictures.encode(panels.as_photo(solution, study.data.X), compress_level=1)
    )
    # Compressing a picture that follows a slider would take longer than sending it.
    wipe(("original", original), (label, pictures.encode(pixels, "bmp")), pixels.shape[1] / pixels.shape[0])


def compare(solution: Solution) -> None:
    k, data = rank.choose(solution), solution.study.data
    pixels = panels.as_photo(solution, approximation.rebuild(solution.pca, k))
    _beside_original(solution, f"rank {k}", pixels)
    stored = approximation.numbers_stored(data.X.shape, k)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="center"):
        st.markdown(
            f"**{stored:,}** numbers for {data.X.size:,} (**{stored / data.X.size:.1%}**) · PSNR "
            f"**{_psnr(solution)[k - 1]:.1f} dB** · {pixels.shape[1]} × {pixels.shape[0]} pixels"
        )
        downloads.button("This picture (PNG)", lambda: pictures.encode(pixels), f"rank_{k}.png", "image/png")
    if max(pixels.shape[:2]) == solution.study.loaded.source.options.get("max_side"):
        st.caption(
            "The photo was reduced to this size when it was read. The Data page has its full size, and "
            "sets the limit."
        )


def residual(solution: Solution) -> None:
    k, data = rank.choose(solution), solution.study.data
    lost = data.X - approximation.rebuild(solution.pca, k)
    limit = 127.5 / RESIDUAL_GAIN
    _beside_original(
        solution,
        f"what rank {k} loses, × {RESIDUAL_GAIN}",
        pictures.photo(lost, data.channels or 1, -limit, limit),
    )
    st.caption("Mid-grey is no error. Edges and fine texture are the last things that the components learn.")


def layers(solution: Solution) -> None:
    j = rank.choose(solution, "Layer")
    layer = approximation.layer(solution.pca, j - 1)
    _beside_original(solution, f"layer {j}", pictures.signed_photo(layer, solution.study.data.channels or 1))
    st.caption(
        "One column times one row. Mid-grey is zero, and the contrast is stretched: this layer moves a "
        f"pixel by at most {np.abs(layer).max():.3g}."
    )


def quality(solution: Solution) -> None:
    k, study = rank.choose(solution), solution.study
    least = approximation.eckart_young(study.reference.s, solution.pca.scale) if study.reference else None
    size = study.data.X.size
    stored = (
        100
        * np.asarray(approximation.numbers_stored(study.data.X.shape, np.arange(1, solution.settings.r + 1)))
        / size
    )
    bound = None if least is None else approximation.psnr(least / size)
    chart("quality", pictures.quality(_psnr(solution), bound, stored, k), LESSON)


VIEWS = {
    "compare": ("Before and after", compare),
    "residual": ("Residual", residual),
    "layers": ("Layers", layers),
    "quality": ("Quality", quality),
}
