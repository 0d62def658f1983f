"""What is folded beneath the factors: figures of the matrix, the factors as text, and the method's steps."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from dashboard.components.sliders import Slider, sliders
from dashboard.compute.study import Solution, solve
from dashboard.views.learn import worked
from dashboard.views.text import literal
from dashboard.visitor import options, state
from psvd.checks import Array
from psvd.teaching import facts
from psvd.teaching.notation import latex, latex_number, numpy_text
from psvd.wording import counted

MOST_WRITTEN = 2000  # entries of X, up to which the factors are offered as text
MOST_WORKED = 200_000  # entries of X, up to which a step is worked out afresh for each move of its slider
DIGITS = 6


def show(solution: Solution, k: int, *, is_complete: bool) -> None:
    """A fold is computed only while it is open."""
    figures = partial(_figures, solution, k) if is_complete else partial(_reference_figures, solution)
    folds = {
        "factors_facts": ("Rank, norms, error and pseudo-inverse", figures),
        "factors_text": ("The factors as LaTeX or NumPy", partial(_as_text, solution)),
        "factors_steps": ("Algorithm 1 on this matrix, step by step", partial(_steps, solution)),
    }
    for key, (label, draw) in folds.items():
        fold = st.expander(label, key=key, on_change="rerun")
        if fold.open:
            with fold:
                draw()


def _whole(solution: Solution) -> Array:
    matrix = solution.study.matrix
    return matrix.rows(slice(None)) * matrix.unit


def _number(value: float) -> str:
    return f"${latex_number(value, DIGITS)}$"


def _table(head: tuple[str, ...], rows: list[tuple[str, ...]]) -> None:
    st.markdown("\n".join(f"| {' | '.join(row)} |" for row in [head, ("---",) * len(head), *rows]))


def _sizes_table(spectrum: Array) -> None:
    sizes = facts.sizes(spectrum)
    rows = [
        ("Rank", _number(sizes.rank), "How many singular values are above zero, beyond rounding."),
        ("2-norm", _number(sizes.spectral), "The most that X stretches any vector, which is $d_1$."),
        ("Frobenius norm", _number(sizes.frobenius), "The root of the sum of all squares, of X or of D."),
        ("Nuclear norm", _number(sizes.nuclear), "The sum of the singular values."),
        ("Condition number", _number(sizes.condition), "The largest singular value over the smallest."),
    ]
    _table(("Of X", "Value", "Meaning"), [*rows])


def _figures(solution: Solution, k: int) -> None:
    svd = solution.pca.svd
    _sizes_table(svd.s)
    rest = facts.sizes(svd.s[k:])
    error = solution.once(("copy error", k), lambda: facts.copy_error(_whole(solution), svd, k))
    st.markdown(
        f"**The error of the copy of rank {k}.** The Eckart–Young theorem says that no matrix of that rank "
        "comes closer to X, and that the values which are cut give the error."
    )
    if k == len(svd.s):
        st.markdown(f"Here nothing is cut, and the error of {_number(error.spectral)} is only rounding.")
    else:
        measured = f"$X - X_{{{k}}}$, measured"
        following = f"$d_{{{k + 1}}} = {latex_number(rest.spectral, DIGITS)}$"
        tail = rf"$\sqrt{{\sum_{{j>{k}}} d_j^2}} = {latex_number(rest.frobenius, DIGITS)}$"
        _table(
            ("Norm", measured, "By the theorem"),
            [("2-norm", _number(error.spectral), following), ("Frobenius", _number(error.frobenius), tail)],
        )
    st.markdown(
        r"**The pseudo-inverse** $X^+ = VD^+U^\top$ inverts each singular value that is above zero. "
        "$X^+b$ is the shortest $x$ among those that bring $Xx$ closest to $b$."
    )
    inverse = facts.pseudo_inverse(svd)
    if max(inverse.shape) <= worked.MOST_TYPESET:
        st.latex(f"X^+ = {latex(inverse)}")
    else:
        st.caption("Its transpose, which has the shape of X:")
        st.dataframe(inverse.T, hide_index=True)


def _reference_figures(solution: Solution) -> None:
    reference = solution.study.reference
    st.markdown("These need every component, and for a matrix this large psvd computes only the first r.")
    if reference is not None:
        st.markdown("So the table comes from the **LAPACK reference**.")
        _sizes_table(reference.s)


def _as_text(solution: Solution) -> None:
    (m, n), svd = solution.study.matrix.shape, solution.pca.svd
    if m * n > MOST_WRITTEN:
        st.markdown(f"X has {m * n:,} entries, which is too many to read. **Download** has its factors.")
        return
    language = options.select(
        "Language", ("LaTeX", "NumPy"), "factors_language", widget=st.segmented_control, required=True
    )
    X, U, D, Vt = _whole(solution), svd.U, np.diag(svd.s), svd.Vt
    if language == "LaTeX":
        lines = [latex(X), f"= {latex(U)}", latex(D), latex(Vt)]
        st.code("\n".join(lines), "latex", wrap_lines=True)
    else:
        lines = [numpy_text(name, matrix) for name, matrix in {"X": X, "U": U, "D": D, "Vt": Vt}.items()]
        st.code("\n".join(["import numpy as np\n", *lines]), "python")


def _steps(solution: Solution) -> None:
    study = solution.study
    (m, n), settings = study.matrix.shape, replace(state.settings(), method="power")
    if min(m, n) > worked.MOST_TYPESET or m * n > MOST_WORKED:
        st.markdown(f"This is written out for small matrices, of up to {worked.MOST_TYPESET} columns.")
        return
    result = solve(study, settings).pca.svd
    ending = "It converges" if result.converged else "It stops, without having converged,"
    st.markdown(
        f"The paper's method, with r = {settings.r}, η = {settings.eta:g} and q = {settings.q}. It starts "
        f"from a random $W_0$. {ending} after {counted(result.n_iter, 'step')}."
    )
    (t,) = sliders("factors_step", Slider("factors_step", "t", "step", 1, result.n_iter, 1))
    try:
        worked.step(_whole(solution), settings, t)
    except ValueError as refusal:
        st.info(literal(refusal))
