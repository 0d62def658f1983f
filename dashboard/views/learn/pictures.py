"""Each lesson's controls, and what its picture needs. dashboard/components/lessons draws the pictures."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components.lessons import slider_name, stage
from dashboard.components.sliders import Slider, sliders
from dashboard.views.learn import photo
from dashboard.visitor import link, options
from psvd import Run, datasets
from psvd.settings import Settings
from psvd.teaching import deblurring, plane, steps

TOP_EIGENVALUE = 1.5  # of lesson 3's S: enough to see a step grow, and little enough to stay in the picture
COLUMN_GAINS = (1.5, 0.75)  # the diagonal of lesson 4's G
LANDSCAPE_EIGENVALUES = (1.0, 0.25)  # of lesson 7's S
START_DEGREES = {"power": 80, "gram-schmidt": 60, "gradient": 60}
MOST_STEPS = {"power": 60, "gram-schmidt": 15, "gradient": 80}
OUTLIER = (-3.0, 6.6)
CORNERS = ((-7.0, -0.3), (1.0, 6.9))  # of lesson 2's picture, which holds the origin and the outlier
GAIN_ETAS = tuple(float(f"{eta:.1g}") for eta in np.logspace(-4, 4, 17))
GAIN_QS = range(1, 7)
SHRINKING = 1000
NOISE = 0.001


def _ones_twos_and_fives(low: int, high: int) -> list[float]:
    """Return a slider's stops from 10^low to 10^high."""
    return [float(f"{digit}e{power}") for power in range(low, high) for digit in (1, 2, 5)] + [10.0**high]


@contextmanager
def _lesson(name: str, title: str, *group: Slider) -> Iterator[dict[str, Any]]:
    """Draw a picture above its sliders. Other controls drawn inside join the sliders' row.

    The dictionary that is given holds the sliders' values. What is added to it goes to the lesson's script.
    """
    picture = st.container()
    named = [replace(slider, name=slider_name(name, slider.name)) for slider in group]
    with st.container(key="lesson_controls", horizontal=True, vertical_alignment="center", gap="medium"):
        values = sliders(f"lesson_{name}", *named)
        data = {"values": {slider.name: value for slider, value in zip(group, values, strict=True)}}
        yield data
    del data["values"]  # the script has them from the bus, and unchanged data is not sent again
    with picture:
        stage(name, title, [slider.name for slider in named], **data)


def _run_sliders(lesson: str, first_shown: float) -> list[Slider]:
    return [
        Slider("start", "θ₀", "start, in degrees", -90, 90, float(START_DEGREES[lesson])),
        Slider("steps", "t", "steps", 0, MOST_STEPS[lesson], first_shown, step=0.5),
    ]


def svd() -> None:
    entries = [
        Slider(f"a{i}{j}", f"a{'₁₂'[i]}{'₁₂'[j]}", "", -3, 3, entry, step=0.1)
        for i, row in enumerate([[1.5, 1.0], [0.0, 1.0]])
        for j, entry in enumerate(row)
    ]
    with _lesson(
        "svd", "Rotate, stretch, rotate", Slider("moves", "", "Moves", 0, 3, 3.0, step=0.05), *entries
    ):
        pass


def pca() -> None:
    with _lesson("pca", "Turn the line", Slider("angle", "", "Angle of the line", 0, 180, 70.0)) as data:
        data["preparation"] = options.select(
            "The points",
            link.PREPARATIONS,
            "lesson_points",
            "centred",
            widget=st.segmented_control,
            required=True,
            format_func=str.capitalize,
            label_visibility="collapsed",
        )
        data.update(points=plane.few_points().tolist(), outlier=OUTLIER, corners=CORNERS)


def power() -> None:
    ratio = Slider("ratio", "λ₂/λ₁", "ratio", 0.05, 1, 0.5, step=0.05)
    with _lesson("power", "Multiply, then straighten", *_run_sliders("power", 4.0), ratio) as data:
        data.update(topEigenvalue=TOP_EIGENVALUE, mostSteps=MOST_STEPS["power"])


def gram_schmidt() -> None:
    with _lesson("gram-schmidt", "Two columns at once", *_run_sliders("gram-schmidt", 1.0)) as data:
        data["orthogonalise"] = options.toggle("Gram–Schmidt", "lesson_gram_schmidt", True)
        data.update(gains=COLUMN_GAINS, mostSteps=MOST_STEPS["gram-schmidt"])


@lru_cache(maxsize=8)
def _every_run(shrunk: bool, etas: tuple[float, ...]) -> dict[str, Any]:
    X = datasets.load("X_c").X / (SHRINKING if shrunk else 1)
    runs, n = steps.every_run(X, etas, GAIN_QS), X.shape[1]

    def described(r: int, q: int, eta: float) -> dict[str, Any]:
        outcome, delta = runs[r, q, eta]
        heights = np.log10(np.maximum(delta, np.finfo(float).tiny))
        return {"outcome": outcome, "logDelta": heights.round(2).tolist()}

    return {
        "eigenvalues": (Run(X, n, method="krylov").finish().s ** 2).tolist(),
        "etas": etas,
        "tol": Settings().tol,
        "runs": [[[described(r, q, eta) for eta in etas] for q in GAIN_QS] for r in range(1, n + 1)],
    }


def gain() -> None:
    group = (
        Slider("eta", "η", "step size", GAIN_ETAS[0], GAIN_ETAS[-1], 1.0, stops=GAIN_ETAS),
        Slider("q", "q", "power", GAIN_QS[0], GAIN_QS[-1], 2),
        Slider("r", "r", "columns", 1, 5, 3),
    )
    with _lesson("gain", "What η and q do to a run", *group) as data:
        shrunk = options.toggle(f"Shrink by {SHRINKING}", "lesson_shrunk")
        data.update(_every_run(shrunk, tuple(sorted({*GAIN_ETAS, data["values"]["eta"]}))))


def low_rank() -> None:
    with _lesson(
        "low-rank", "A picture as a sum of layers", Slider("layers", "k", "layers", 1, photo.MOST_LAYERS, 3)
    ) as data:
        data.update(photo.layers(photo.choose()))


def gradient() -> None:
    eta = Slider("step_size", "η", "step size", 0.01, 100, 1.0, stops=_ones_twos_and_fives(-2, 2))
    with _lesson("gradient", "Down the loss, and back", eta, *_run_sliders("gradient", 1.0)) as data:
        data.update(eigenvalues=LANDSCAPE_EIGENVALUES, mostSteps=MOST_STEPS["gradient"])


def solve() -> None:
    problem = deblurring.blurred_signal()
    group = (
        Slider("kept", "k", "rank", 1, deblurring.SAMPLES, 20),
        Slider("noise", "", "Noise", 1e-7, 0.1, NOISE, stops=_ones_twos_and_fives(-7, -1)),
    )
    with _lesson("solve", "Undo a blur", *group) as data:
        U, s, Vt = problem.svd
        arrays = {"U": U.T, "s": s, "V": Vt, "signal": problem.signal, "noise": problem.noise}
        data.update({name: array.tolist() for name, array in arrays.items()})
        data["blurred"] = problem.measured(0).tolist()


DRAW = {
    "svd": svd,
    "pca": pca,
    "power": power,
    "gram-schmidt": gram_schmidt,
    "gain": gain,
    "low-rank": low_rank,
    "gradient": gradient,
    "solve": solve,
}
