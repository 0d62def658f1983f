"""Each lesson's controls and live picture."""

import numpy as np
import streamlit as st

from dashboard.components.charts import chart
from dashboard.components.sliders import Slider, sliders
from dashboard.compute import loading
from dashboard.compute.study import solve, study_of
from dashboard.views import panels
from dashboard.views.sidebar import ETA_STOPS
from dashboard.visitor import link
from psvd import Run, datasets
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.plot.figures import lessons, pictures, tuning
from psvd.settings import Settings
from psvd.teaching import demonstrations
from psvd.tuning import predict
from psvd.wording import counted

HEIGHT = "calc(100vh - 19rem)"
START_DEGREES = 80
PHOTO_SETTINGS = Settings(60, method="krylov")


def svd() -> None:
    def entry(i: int, j: int, default: float) -> Slider:
        return Slider(f"lesson_a{i}{j}", f"a{'₁₂'[i]}{'₁₂'[j]}", "", -3, 3, default, step=0.1)

    picture = st.container()
    A = np.array(
        [
            sliders("row_1", entry(0, 0, 1.5), entry(0, 1, 1.0)),
            sliders("row_2", entry(1, 0, 0.0), entry(1, 1, 1.0)),
        ]
    )
    with picture:
        chart("stages", lessons.stages(*demonstrations.rotate_stretch_rotate(A)), "calc(100vh - 22rem)")


def pca() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        (degrees,) = sliders("angle", Slider("lesson_angle", "", "Angle of the line", 0, 180, 60))
        prep = st.segmented_control(
            "The points", link.PREPARATIONS, default="centred", required=True, format_func=str.capitalize
        )
    cast = demonstrations.shadow(
        demonstrations.cloud(), degrees, center=prep != "raw", scale=prep == "standardised"
    )
    chart("shadow", lessons.shadow(cast, degrees), HEIGHT)


def power() -> None:
    ratio, steps = sliders(
        "turn",
        Slider("lesson_ratio", "λ₂/λ₁", "ratio", 0.05, 1, 0.5, step=0.05),
        Slider("lesson_steps", "t", "steps", 0, 80, 4),
    )
    chart("turning", lessons.turning(demonstrations.turning(ratio, START_DEGREES, steps)), HEIGHT)


def _latex(matrix: Array) -> str:
    return (
        r"\begin{pmatrix}"
        + r"\\".join("&".join(f"{round(value, 3):g}" for value in row) for row in matrix)
        + r"\end{pmatrix}"
    )


def gram_schmidt() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        (steps,) = sliders("columns", Slider("lesson_column_steps", "t", "steps", 0, 15, 10))
        on = st.toggle("Gram–Schmidt", value=True)
    X = datasets.load("X_a").X
    path = demonstrations.column_paths(X, steps, orthogonalise=on)
    chart("columns", lessons.columns(path, demonstrations.angles_to_first(path[-1])), "calc(100vh - 21rem)")
    with st.expander("One step of Algorithm 1 on X_a, with all its numbers (η = 1, q = 2)"):
        matrices, delta = demonstrations.one_step(X)
        shown = {name: _latex(matrix) for name, matrix in matrices.items()}
        st.latex(rf"X = {shown['X']} \quad S = X^\top X = {shown['S']} \quad G = I + S^2 = {shown['G']}")
        st.latex(rf"W_0 = {shown['W0']} \quad GW_0 = {shown['GW']}")
        st.latex(
            rf"W_1 = \operatorname{{GramSchmidt}}(GW_0) = {shown['W1']} \quad "
            rf"\delta = \|W_1 - W_0\|^2 = {delta:.3f}"
        )


def gain() -> None:
    eta, q, r = sliders(
        "gain",
        Slider("lesson_eta", "η", "", *link.ETA_RANGE, 1.0, stops=ETA_STOPS),
        Slider("lesson_q", "q", "", 1, link.MAX_Q, 2),
        Slider("lesson_r", "r", "", 1, 5, 3),
    )
    X = datasets.load("X_c").X / (1000 if st.toggle("Shrink X_c by 1000") else 1)
    s, result = Run(X, 5, method="krylov").finish().s, Run(X, r, eta=eta, q=q).finish()
    figure = tuning.gain_curve(s, Settings(r, eta=eta, q=q), predict(s, r, eta=eta, q=q))
    chart("lesson-gain", figure, "calc(100vh - 25rem)")
    if result.diagnosis:
        st.warning(f"**Not converged.** {result.diagnosis.reason}")
    else:
        st.success(f"**Converged in {counted(result.n_iter, 'step')}.**")


def low_rank() -> None:
    (k,) = sliders("layers", Slider("lesson_layers", "k", "layers", 1, PHOTO_SETTINGS.r, 3))
    solution = solve(study_of(loading.built_in("photo"), "raw"), PHOTO_SETTINGS)
    single = {
        j: pictures.signed_photo(approximation.layer(solution.pca, j - 1), 3)
        for j in range(max(1, k - 2), k + 1)
    }
    total, shape = (
        panels.as_photo(solution, approximation.rebuild(solution.pca, k)),
        solution.study.data.X.shape,
    )
    share, stored = (
        solution.pca.explained_variance_ratio[:k].sum(),
        approximation.numbers_stored(shape, k) / np.prod(shape),
    )
    note = (
        f"{share:.1%} of the sum of squares, in {stored:.1%} of the numbers. In a single layer, mid-grey is "
        "zero."
    )
    chart("layers", lessons.layers(total, single, note), HEIGHT)


DRAW = {
    "svd": svd,
    "pca": pca,
    "power": power,
    "gram-schmidt": gram_schmidt,
    "gain": gain,
    "low-rank": low_rank,
}
