"""How many components? Four rules beside the scree plot."""

import numpy as np
import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute import work
from dashboard.compute.study import Solution, Study
from dashboard.visitor import options, state
from psvd.analysis import rank
from psvd.checks import Array
from psvd.plot.figures import spectrum
from psvd.solvers.reference import Reference

USUAL_TARGET = 90  # percent


def show(solution: Solution) -> None:
    study, reference = solution.study, solution.study.reference
    quantity = "variance" if study.preparation["center"] else "sum of squares"
    picture, controls = st.columns([2.4, 1])
    chance = threshold = None
    with controls:
        if reference is None:
            st.info("The rules for r need the whole spectrum, which would take too long here.")
        elif reference.s[0] == 0:
            st.info("The matrix is all zeros.")
        else:
            _target(f"Explained {quantity} (%)", "explained", reference.explained)
            _target("Reconstruction rate (%)", "rate", reference.rates)
            threshold = rank.gavish_donoho(reference.s, study.matrix.shape)
            with st.container(border=True):
                words = "**Gavish–Donoho** keeps what stands above white noise, judged by the median value."
                _rule(words, "threshold", int(np.count_nonzero(reference.s > threshold)))
            with st.container(border=True):
                chance = _horn(study, reference)
            st.caption("The rules work on the LAPACK reference.")
    with picture:
        chart(
            "scree",
            spectrum.scree(
                100 * solution.pca.explained_variance_ratio, reference, chance, threshold, quantity
            ),
        )


def _apply(key: str, r: int) -> None:
    label = f"Use r = {r}" if r else "Keeps none"
    st.button(
        label, key=f"use_{key}", disabled=r in (0, state.session["r"]), on_click=state.change, kwargs={"r": r}
    )


def _rule(words: str, key: str, r: int) -> None:
    st.markdown(words)
    _apply(key, r)


def _target(label: str, key: str, cumulative: Array) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        target = options.number(label, f"target_{key}", 1, 100, USUAL_TARGET)
        _apply(key, rank.rank_for(cumulative, target))


def _horn(study: Study, reference: Reference) -> Array | None:
    words = "**Horn's parallel analysis** keeps what beats shuffled columns."
    m, n = study.matrix.shape
    if not study.preparation["center"]:
        st.markdown(f"{words} It needs centred data.")
        return None
    if m * n > rank.SHUFFLE_CELLS:
        st.markdown(f"{words} This matrix is too large for it.")
        return None
    shuffled = study.store.results.get((study.key, "shuffled"))
    st.markdown(words)
    place = st.empty()
    if shuffled is None:
        if study.heavy and not place.button("Run it"):
            return None
        shuffled = _shuffle(study)
        study.store.results.put((study.key, "shuffled"), shuffled)
    r, chance = rank.parallel_analysis(reference.s, shuffled)
    with place:
        _apply("horn", r)
    return chance


def _shuffle(study: Study) -> list[Array]:
    rounds = rank.shuffle_rounds(study.matrix.shape)
    found = []
    spectra = rank.shuffled_spectra(study.data.X, rounds, **study.preparation)
    with work.progress("Shuffling the columns") as tell:
        for done in range(rounds):
            if study.heavy:
                tell(done / rounds)
            with work.turn((study.key, "shuffled"), study.heavy):
                found.append(next(spectra))
    return found
