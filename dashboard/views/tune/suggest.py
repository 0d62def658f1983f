"""Pick η, q and itmax from the spectrum, and prove them by a run."""

from dataclasses import replace

import streamlit as st

from dashboard.compute import work
from dashboard.compute.study import Study, solve
from dashboard.visitor import link, state
from psvd import SVDResult
from psvd.settings import Settings
from psvd.tuning import prove
from psvd.wording import counted


def button(study: Study) -> None:
    why_not = (
        None if study.reference else "This needs the reference spectrum, which would take too long here."
    )
    if not st.button("Suggest settings", icon=":material/lightbulb:", disabled=bool(why_not), help=why_not):
        return
    assert study.reference is not None
    with work.progress("Trying the suggestion in a real run") as tell:

        def run(settings: Settings) -> SVDResult:
            return solve(
                study, settings, lambda so_far: tell(len(so_far.delta(link.MAX_ITMAX)) / link.MAX_ITMAX)
            ).pca.svd

        found = prove(study.reference.s, replace(state.settings(), method="power", itmax=link.MAX_ITMAX), run)
    if found.result.converged:
        state.change(method="power", eta=found.eta, q=found.q, itmax=found.itmax)
        steps = counted(found.result.n_iter, "step")
        state.notify(
            f"Suggested η = {found.eta:g}, q = {found.q} and itmax = {found.itmax}. A run proved them: it "
            f"converged in {steps}."
        )
    else:
        state.notify(
            f"None of the most promising settings converged within {link.MAX_ITMAX} steps. Lower r, or use "
            "the Krylov method."
        )
    st.rerun()
