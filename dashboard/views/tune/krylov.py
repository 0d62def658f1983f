"""Why a Krylov run needed no tuning: which path ran, and how right each value is."""

import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute.study import Solution
from dashboard.views.tune.paper_only import offer_the_way_back
from psvd.plot.figures.errors import each_value
from psvd.wording import counted

PATHS = {
    "gram": "With only {n} directions, the quickest Krylov space is the whole space, and extracting from it "
    "is one eigensolve of XᵀX.",
    "gram-refined": "With only {n} directions, psvd takes the whole space at once. XᵀX squares the values "
    "and loses the digits of the small ones, so a second step wins them back from X.",
    "krylov": "With {n} directions, the whole space is too large to take at once. So psvd multiplies a few "
    "vectors by XᵀX, over and over, and each step here extracts from all that it has kept.",
    "krylov-two-sided": "The wanted values lie so far apart that XᵀX would lose the small ones. So psvd "
    "multiplies by X and by Xᵀ in turn, and each step here extracts from all that it has kept.",
}


def explain(solution: Solution, height: str) -> None:
    result, study = solution.pca.svd, solution.study
    errors = study.reference.errors(result.s) if study.reference else None
    chart("each-value", each_value(result.residuals, errors, solution.settings.tol), height)
    with st.container(key="explanation_first", border=True, height="stretch"):
        how = PATHS[result.path].format(n=f"{min(study.matrix.shape):,}")
        st.markdown(f"**Why {counted(result.n_iter, 'step')}.** {how}")
    with st.container(key="explanation_second", border=True, height="stretch"):
        st.markdown(
            "**Why there is no η or q.** The paper's method keeps only its last iterate, so η and q must "
            "shape one polynomial of XᵀX well. The span of all the iterates holds every polynomial up to "
            "that degree."
        )
        offer_the_way_back()
