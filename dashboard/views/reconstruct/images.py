"""Rows that are pictures, through the paper's autoencoder."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components.charts import LESSON, chart
from dashboard.components.sliders import Slider, sliders
from dashboard.compute.study import Solution, Study
from dashboard.views import downloads, drag, verdict
from dashboard.views.frame import Followed, View
from dashboard.visitor import state
from psvd import compression_rate
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.plot import copies, panels
from psvd.plot.figures import pictures
from psvd.plot.figures.groups import first_label
from psvd.plot.figures.sketches import ROW_LABELS, Sketch, sketch
from psvd.plot.figures.style import Trace
from psvd.solvers.factors import signs
from psvd.teaching.paper import MNIST_RATES
from psvd.tuning.draft import Draft

SHOWN = 10  # images side by side
EDITABLE = 8  # numbers of a code
MOST_SHIFT = 3  # of such a number, in standard deviations
PAPER_RANKS = list(MNIST_RATES)


@dataclass(frozen=True, eq=False)
class Sample:
    """Some images, from outside the fit if the data has such."""

    originals: Array
    shape: tuple[int, int]
    limits: tuple[float, float]  # black and white
    note: str

    def tiles(self, rows: Array) -> np.ndarray:
        return pictures.grey(rows, self.shape, *self.limits)

    def moving_tile(self, image: Array, moves: dict[str, Array], row: int, column: int) -> Trace:
        tile = pictures.moving_tile(image, moves, self.shape, *self.limits)
        return tile | pictures.place(self.shape, row, column)


def _sample(study: Study, count: int) -> Sample:
    """Return the images that the widgets of `_choose` pick."""
    fitted = study.data
    data = fitted.held_out or fitted
    label, wanted = first_label(data), state.session.get(f"levels_{data.name}")
    rows = np.flatnonzero(np.isin(label.values, wanted)) if label and wanted else np.empty(0, dtype=int)
    rows = rows if len(rows) else np.arange(data.X.shape[0])
    first = state.session.get("first_image", 1) - 1
    originals = panels.dense_rows(data, rows[(first + np.arange(min(count, len(rows)))) % len(rows)])
    assert fitted.image_shape is not None
    note = "Test images, which the fit never saw." if fitted.held_out else "Images from the fit itself."
    return Sample(originals, fitted.image_shape, panels.grey_range(data, originals), note)


def _choose(study: Study, count: int) -> Sample:
    data = study.data.held_out or study.data
    if label := first_label(data):
        levels = sorted(set(label.values))
        st.multiselect("Which", levels, key=f"levels_{data.name}", placeholder="any class", **state.KEPT)
    st.number_input("From image", 1, key="first_image", step=1, **state.KEPT, width=140)
    return _sample(study, count)


def _three_ranks(r: int) -> list[int]:
    """There are always three, even if they are equal, so that the rows stay where they are as r moves."""
    return PAPER_RANKS if r == PAPER_RANKS[-1] else [max(1, r // 5), max(1, r // 2), r]


def ranks(solution: Solution) -> None:
    study, r = solution.study, solution.settings.r
    verdict.about_copy(r)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sample = _choose(study, SHOWN)
        if min(study.matrix.shape) >= PAPER_RANKS[-1]:
            st.button(
                "The paper's ranks: 50, 100, 256",
                disabled=r == PAPER_RANKS[-1],
                on_click=state.change,
                kwargs={"r": PAPER_RANKS[-1]},
            )
    shown = _three_ranks(r)
    rebuilt = {k: solution.pca.autoencoder.truncated(k).reconstruct(sample.originals) for k in shown}
    errors = {k: approximation.rms(copy - sample.originals) for k, copy in rebuilt.items()}
    rows = [
        ("original", sample.tiles(sample.originals)),
        *((f"r = {k}", sample.tiles(rebuilt[k])) for k in shown),
    ]
    finding = (
        f"The error per pixel is {errors[shown[0]]:.3g} at r = {shown[0]}, and {errors[r]:.3g} at r = {r}."
    )
    figure = pictures.grid("Originals and reconstructions", rows, sample.note, finding=finding)
    chart("ranks", figure, "calc(100vh - 31.5rem)", taped=drag.SLIDERS)
    figures = {
        "compression rate": [compression_rate(study.matrix.shape[1], k) for k in rebuilt],
        "reconstruction rate (%)": [study.rate(solution.pca.svd.s[:k]) for k in rebuilt],
        "error per pixel in these images (RMS)": list(errors.values()),
    }
    with st.container(key="of_the_picture", horizontal=True):
        config = dict.fromkeys(figures, st.column_config.NumberColumn(format="%.2f"))
        table = pd.DataFrame(figures, index=pd.Index(list(rebuilt), name="r"))
        st.dataframe(table, row_height=30, column_config=config)
        downloads.button(
            "These images (PNG)",
            lambda: pictures.encode(pictures.sheet([tiles for _, tiles in rows])[0]),
            "images.png",
            "image/png",
        )


def _sketch_ranks(study: Study) -> drag.Sketchers:
    sample = _sample(study, SHOWN)

    def draw(draft: Draft) -> Sketch:
        shown = _three_ranks(draft.settings.r)
        rows = [draft.autoencoder.truncated(k).reconstruct(sample.originals) for k in shown]
        traces = copies.tiles(dict(enumerate(rows, start=1)), sample.shape, sample.limits)
        return sketch(traces, labels={ROW_LABELS: ["original", *(f"r = {k}" for k in shown)]})

    return {"ranks": draw}


def encoder(solution: Solution) -> None:
    verdict.about_components(range(min(solution.settings.r, panels.MOST_PICTURES)))
    chart(
        "components",
        panels.component_pictures(solution.pca, "The encoder's weights: the columns of V"),
        LESSON,
    )


def code(solution: Solution) -> None:
    model, r = solution.pca.autoencoder, solution.settings.r
    count = min(r, EDITABLE)
    verdict.about_components(range(count))
    sigmas = solution.pca.standard_deviations[:count]
    picture, controls = st.columns([2.4, 1])
    with controls:
        with st.container(horizontal=True):
            sample = _choose(solution.study, 1)
        own = model.encode(sample.originals)[0]
        shifts = [
            Slider(
                f"shift_{j}",
                f"z{j + 1}",
                f"is {own[j]:.4g}; add σ ×",
                -MOST_SHIFT,
                MOST_SHIFT,
                0.0,
                step=0.05,
            )
            for j in range(count)
        ]
        edited = own.copy()
        edited[:count] += sliders("code", *shifts, docked=True) * sigmas
        st.button("Reset", on_click=state.change, kwargs={shift.name: 0.0 for shift in shifts})
    names = [shift.name for shift in shifts]
    with picture:
        decoded, after = model.decode(np.array([own, edited]))
        tiles = sample.tiles(np.vstack([sample.originals, decoded, after]))
        n = len(model.W)
        note = f"{n} pixels in, {r} numbers between, {n} pixels out. σ is each number's usual size."
        change = approximation.rms(after - decoded)
        finding = f"The edits change a pixel of the decoded image by {change:.3g} (RMS)."
        columns = ["original", "decoded", "after editing"]
        figure = pictures.grid("Encode, edit, decode", [("", tiles)], note, columns, finding)
        directions = approximation.layers(solution.pca)[2][:count] * sigmas[:, None]
        tile = sample.moving_tile(decoded, dict(zip(names, directions, strict=True)), row=0, column=2)
        chart("decoded", figure, "calc(50vh - 9rem)", taped=drag.SLIDERS, blend=sketch([tile]))

        reach = max(np.abs(own).max(), np.max(np.abs(own[:count]) + MOST_SHIFT * sigmas))
        dots = pictures.edited_code(own[:count]) | {"moves": dict(zip(names, np.diag(sigmas), strict=True))}
        chart("code", pictures.code(own, edited[:count], reach), "calc(50vh - 13rem)", blend=sketch([dots]))


def _sketch_code(study: Study) -> drag.Sketchers:
    sample = _sample(study, 1)

    def draw(draft: Draft) -> Sketch:
        model = draft.autoencoder
        own = model.encode(sample.originals)[0]
        shifts = [state.session.get(f"shift_{j}", 0.0) if j < EDITABLE else 0.0 for j in range(len(own))]
        sigmas = draft.s / np.sqrt(max(study.matrix.shape[0] - 1, 1))
        # A draft's signs are those of the random start. The result makes each largest weight positive.
        sigmas *= signs(model.W, np.ones(len(own)))
        images = np.vstack([sample.originals, model.decode(np.array([own, own + shifts * sigmas]))])
        return sketch(copies.tiles({0: images}, sample.shape, sample.limits))

    return {"decoded": draw}


def _noisy(sample: Sample, level: float) -> Array:
    black, white = sample.limits
    return approximation.add_noise(sample.originals, level * (white - black))


def denoise(solution: Solution) -> None:
    model, r = solution.pca.autoencoder, solution.settings.r
    verdict.about_copy(r)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        (level,) = sliders(
            "noise", Slider("noise_level", "", "Noise, as a share of white", 0, 1, 0.3, step=0.01)
        )
        sample = _choose(solution.study, SHOWN)
    noisy = _noisy(sample, level)
    projected = model.reconstruct(noisy)
    before, after = (approximation.rms(rows - sample.originals) for rows in (noisy, projected))
    why = f"Noise spreads over {noisy.shape[1]} directions, and only r are kept."
    note = f"Error per pixel: {before:.3g} with the noise, {after:.3g} once projected. {why}"
    rows = [
        ("original", sample.tiles(sample.originals)),
        ("noisy", sample.tiles(noisy)),
        (f"r = {r}", sample.tiles(projected)),
    ]
    # Both rows change in proportion to the level, from what they are at 0 to what they are at 1.
    clean, full = sample.originals, _noisy(sample, 1)
    ends = {1: (clean, full), 2: (model.reconstruct(clean), model.reconstruct(full))}
    tiles = [
        sample.moving_tile(start[j], {"noise_level": end[j] - start[j]}, row, j)
        for row, (start, end) in ends.items()
        for j in range(len(clean))
    ]
    figure = pictures.grid("Projection removes noise", rows, note)
    chart("denoise", figure, LESSON, taped=drag.SLIDERS, blend=sketch(tiles, why))


def _sketch_denoise(study: Study) -> drag.Sketchers:
    sample = _sample(study, SHOWN)
    noisy = _noisy(sample, state.session.get("noise_level", 0))

    def draw(draft: Draft) -> Sketch:
        projected = draft.autoencoder.reconstruct(noisy)
        note = f"Error per pixel: {approximation.rms(projected - sample.originals):.3g} once projected."
        labels = {ROW_LABELS: ["original", "noisy", f"r = {draft.settings.r}"]}
        return sketch(copies.tiles({2: projected}, sample.shape, sample.limits), note, labels=labels)

    return {"denoise": draw}


VIEWS: dict[str, tuple[str, View]] = {
    "ranks": ("Ranks", Followed(ranks, _sketch_ranks)),
    "weights": ("Weights", encoder),
    "code": ("Edit a code", Followed(code, _sketch_code)),
    "denoise": ("Denoise", Followed(denoise, _sketch_denoise)),
}
