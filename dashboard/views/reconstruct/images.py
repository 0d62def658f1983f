"""Rows that are pictures, through the paper's autoencoder."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components.charts import LESSON, chart
from dashboard.components.sliders import Slider, sliders
from dashboard.compute.study import Solution
from dashboard.views import downloads, panels
from dashboard.views.pca.variables import weights
from dashboard.visitor import state
from psvd import Dataset, compression_rate
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.plot.figures import pictures, scores
from psvd.teaching.paper import MNIST_RATES

SHOWN, EDITABLE = 10, 8


@dataclass(frozen=True, eq=False)
class Sample:
    """Some images, from outside the fit if the data has such."""

    data: Dataset
    originals: Array
    shape: tuple[int, int]
    note: str

    def tiles(self, rows: Array) -> np.ndarray:
        return pictures.grey(rows, self.shape, *panels.grey_range(self.data, self.originals))


def _choose(solution: Solution, count: int) -> Sample:
    fitted = solution.study.data
    data, label = fitted.held_out or fitted, scores.first_label(fitted.held_out or fitted)
    rows = np.arange(data.X.shape[0])
    if label:
        levels = sorted(set(label.values))
        wanted = st.multiselect(
            "Which", levels, key=f"levels_{data.name}", placeholder="any class", **state.KEPT
        )
        rows = np.flatnonzero(np.isin(label.values, wanted)) if wanted else rows
    first = st.number_input("From image", 1, key="first_image", step=1, **state.KEPT, width=140) - 1
    rows = rows[(first + np.arange(min(count, len(rows)))) % len(rows)]
    assert fitted.image_shape is not None
    note = "Test images, which the fit never saw." if fitted.held_out else "Images from the fit itself."
    return Sample(data, panels.dense_rows(data, rows), fitted.image_shape, note)


def ranks(solution: Solution) -> None:
    study, r = solution.study, solution.settings.r
    paper = list(MNIST_RATES)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sample = _choose(solution, SHOWN)
        if min(study.matrix.shape) >= paper[-1]:
            st.button(
                "The paper's ranks: 50, 100, 256",
                disabled=r == paper[-1],
                on_click=state.change,
                kwargs={"r": paper[-1]},
            )
    shown = paper if r == paper[-1] else sorted({max(1, r // 5), max(1, r // 2), r})
    copies = {k: solution.pca.autoencoder.truncated(k).reconstruct(sample.originals) for k in shown}
    rows = [
        ("original", sample.tiles(sample.originals)),
        *((f"r = {k}", sample.tiles(copy)) for k, copy in copies.items()),
    ]
    chart("ranks", pictures.grid("Originals and reconstructions", rows, sample.note), "calc(100vh - 31.5rem)")
    figures = {
        "compression rate": [compression_rate(study.matrix.shape[1], k) for k in shown],
        "reconstruction rate (%)": [study.rate(solution.pca.svd.s[:k]) for k in shown],
        "error per pixel in these images (RMS)": [
            approximation.rms(copy - sample.originals) for copy in copies.values()
        ],
    }
    with st.container(horizontal=True):
        config = dict.fromkeys(figures, st.column_config.NumberColumn(format="%.2f"))
        st.dataframe(
            pd.DataFrame(figures, index=pd.Index(shown, name="r")), row_height=30, column_config=config
        )
        downloads.button(
            "These images (PNG)",
            lambda: pictures.encode(pictures.sheet([tiles for _, tiles in rows])[0]),
            "images.png",
            "image/png",
        )


def encoder(solution: Solution) -> None:
    assert solution.study.data.image_shape is not None
    weights(solution, solution.study.data.image_shape, "The encoder's weights: the columns of W")


def code(solution: Solution) -> None:
    picture, controls = st.columns([2.4, 1])
    model, r = solution.pca.autoencoder, solution.settings.r
    with controls:
        with st.container(horizontal=True):
            sample = _choose(solution, 1)
        own = model.encode(sample.originals)[0]
        shifts = [
            Slider(f"shift_{j}", f"z{j + 1}", f"is {own[j]:.4g}; add σ ×", -3, 3, 0.0, step=0.1)
            for j in range(min(r, EDITABLE))
        ]
        edited = own.copy()
        edited[: len(shifts)] += sliders("code", *shifts) * solution.pca.standard_deviations[: len(shifts)]
        st.button("Reset", on_click=state.change, kwargs={shift.name: 0.0 for shift in shifts})
    with picture:
        tiles = sample.tiles(np.vstack([sample.originals, model.decode(np.array([own, edited]))]))
        note = (
            f"{len(model.W)} pixels in, {r} numbers between, {len(model.W)} pixels out. σ is each number's "
            "usual size."
        )
        chart(
            "decoded",
            pictures.grid(
                "Encode, edit, decode", [("", tiles)], note, ["original", "decoded", "after editing"]
            ),
            "calc(50vh - 9rem)",
        )
        chart("code", pictures.code(own, edited), "calc(50vh - 13rem)")


def denoise(solution: Solution) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        (level,) = sliders(
            "noise", Slider("noise_level", "", "Noise, as a share of white", 0, 1, 0.3, step=0.01)
        )
        sample = _choose(solution, SHOWN)
    low, high = panels.grey_range(sample.data, sample.originals)
    noisy = approximation.add_noise(sample.originals, level * (high - low))
    projected = solution.pca.autoencoder.reconstruct(noisy)
    before, after = (approximation.rms(rows - sample.originals) for rows in (noisy, projected))
    r, n = solution.settings.r, noisy.shape[1]
    note = (
        f"Error per pixel: {before:.3g} with the noise, {after:.3g} once projected. Noise spreads over {n} "
        f"directions, and only {r} are kept."
    )
    rows = [
        ("original", sample.tiles(sample.originals)),
        ("noisy", sample.tiles(noisy)),
        (f"r = {r}", sample.tiles(projected)),
    ]
    chart("denoise", pictures.grid("Projection removes noise", rows, note), LESSON)


VIEWS = {
    "ranks": ("Ranks", ranks),
    "weights": ("Weights", encoder),
    "code": ("Edit a code", code),
    "denoise": ("Denoise", denoise),
}
