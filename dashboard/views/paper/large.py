"""The paper's two large examples. They take seconds, so they wait to be asked."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute import loading, work
from dashboard.compute.study import Solution, Study, solve, study_of
from dashboard.views import uploads
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Files, Source, load
from psvd import compression_rate
from psvd.plot.figures import spectrum
from psvd.settings import Settings
from psvd.teaching import paper


def _solve(study: Study, settings: Settings) -> Solution:
    with work.progress(f"Running Algorithm 1 with r = {settings.r} and itmax = {settings.itmax}") as tell:
        return solve(study, settings, lambda run: tell(len(run.delta(settings.itmax)) / settings.itmax))


def _table(rows: list[dict[str, object]]) -> None:
    table = pd.DataFrame(rows)
    config = {
        name: st.column_config.NumberColumn(format="%.5g" if "MSE" in name else "%.2f")
        for name in table.select_dtypes(float)
    }
    st.dataframe(table, hide_index=True, column_config=config)


def _measures(study: Study, settings: Settings) -> np.ndarray:
    """Keep only the values and the time of a run: its U would crowd everything else out of the cache."""
    key = (study.key, settings, "values and time")
    if (known := study.store.runs.get(key)) is None:
        solution = _solve(study, settings)
        study.store.runs.put(key, known := np.append(solution.pca.svd.s, solution.seconds))
    return known


def mnist() -> None:
    if not state.session.get("paper_mnist"):
        st.markdown(
            "The paper takes 256 singular values of the 60,000 raw training images, at the default settings."
        )
        st.button(
            "Compute it (a few seconds)", type="primary", on_click=state.change, kwargs={"paper_mnist": True}
        )
        return
    study = study_of(loading.built_in("mnist"), "raw")
    assert study.reference is not None
    runs = {itmax: _measures(study, Settings(256, itmax=itmax)) for itmax in paper.MNIST_ITMAX}
    s = runs[200][:-1]
    left, right = st.columns(2, gap="medium")
    with left:
        chart("paper-spectrum", spectrum.spectrum(s, study.reference, study.rate(s)), "calc(100vh - 20rem)")
        st.markdown(
            f"The paper counts {paper.MNIST_ZEROS} zero values, and the reference here has "
            f"{np.count_nonzero(study.reference.s == 0)}."
        )
    with right:
        _table(
            [
                {
                    "r": r,
                    "rate %, printed": rate,
                    "rate %, psvd": study.rate(s[:r]),
                    "compression, printed": compression,
                    "compression, psvd": compression_rate(784, r),
                }
                for r, (rate, compression) in paper.MNIST_RATES.items()
            ]
        )
        st.markdown(
            "The **reconstruction rate** sums singular values, not their squares, so it is not the "
            "explained variance. At r = 50 it is 45.415%, on the edge of rounding."
        )
        _table(
            [
                {
                    "itmax": itmax,
                    "MSE, printed": error,
                    "MSE, psvd": study.reference.mean_squared_error(runs[itmax][:-1]),
                    "seconds, printed": seconds,
                    "seconds, psvd's loop": runs[itmax][-1],
                }
                for itmax, (seconds, error) in paper.MNIST_ITMAX.items()
            ]
        )
        st.markdown(
            "**None of these runs has converged**, here or in the paper: 256 values include many close "
            "pairs. So the mean squared error depends on the random start, by a factor of ten or more. "
            "psvd also sorts its values first, and the paper does not. The printed times are for whole "
            "runs in R on another machine."
        )


def trachea() -> None:
    st.markdown(
        "The paper's gene table is not shipped with psvd. It is `GSE103354_Trachea_fullLength_TPM.txt.gz`, "
        "from series **GSE103354** of NCBI's Gene Expression Omnibus (Montoro et al., 2018). Download it "
        "there and drop it here as it is. As in the paper, the all-zero genes are dropped."
    )
    file = uploads.keep("The trachea file", "trachea")
    rows: list[dict[str, object]] = [
        {"r": r, "rate %, printed": rate, "MSE, printed": error} for r, (rate, error) in paper.TRACHEA.items()
    ]
    if file:
        source = Source(Files([file]), cleaning={"drop_zero_rows": True})
        study = study_of(
            work.once(work.private_store().data, source.key, lambda: load(source), heavy=True), "raw"
        )
        if study.matrix.shape != paper.TRACHEA_SHAPE:
            sizes = ["{:,} × {:,}".format(*shape) for shape in (study.matrix.shape, paper.TRACHEA_SHAPE)]
            st.warning(
                f"{literal(file[0])} gives {sizes[0]} and the paper's table is {sizes[1]}, so the figures "
                "will differ."
            )
        for row, r in zip(rows, paper.TRACHEA, strict=True):
            if study.reference and r <= min(study.matrix.shape):
                s = _measures(study, Settings(r))[:-1]
                row |= {"rate %, psvd": study.rate(s), "MSE, psvd": study.reference.mean_squared_error(s)}
    _table(rows)
    st.caption(
        "At r = 20 the paper says only that the MSE is under 1e-10. Beyond that its runs stop short, so "
        "the MSE depends on the start."
    )
