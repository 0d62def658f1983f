"""The choice of components, which the scatter, the variables and the new rows all follow."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import streamlit as st

from dashboard.compute.study import Solution
from dashboard.views import tracks, verdict
from dashboard.visitor import options, state
from dashboard.visitor.declared import Choice, Number, Toggle
from psvd import PCAResult
from psvd.analysis import abscissa
from psvd.analysis.varimax import NEGLIGIBLE

DIRECTIONS = ("Across", "Up", "Depth")
LATER_OFFERED = 10  # components beyond r; choosing one raises r
MOST_ROTATED = 30  # varimax turns every pair of components, again and again
VARIMAX = Toggle("varimax", "Varimax rotation")


@dataclass(frozen=True)
class _Kept:
    """A rotation in the cache, which must know its size."""

    pca: PCAResult

    @property
    def nbytes(self) -> int:
        return 2 * self.pca.scores.nbytes + self.pca.components.nbytes  # U is as large as the scores


@dataclass(frozen=True)
class Components:
    """The components as the visitor has asked to see them: rotated or not, and on which axes."""

    solution: Solution

    @property
    def largest_r(self) -> int:
        return tracks.largest_r(self.solution.study.matrix.shape)

    @property
    def _rotatable(self) -> int:
        s = self.solution.pca.svd.s
        return min(int(np.count_nonzero(s > NEGLIGIBLE * s.max())), MOST_ROTATED)

    @property
    def _how_many_to_rotate(self) -> Number:
        return Number("rotated", "Components to rotate", self._rotatable, 2, self._rotatable)

    @property
    def rotated(self) -> int:
        """How many components are rotated, or 0."""
        return self._how_many_to_rotate.value if VARIMAX.value and self._rotatable > 1 else 0

    @cached_property
    def pca(self) -> PCAResult:
        if not self.rotated:
            return self.solution.pca
        bare = replace(self.solution.pca, source=None)  # the cache must not keep the data alive
        kept = self.solution.once(("varimax", self.rotated), lambda: _Kept(bare.varimax(self.rotated)))
        return kept.pca.with_data(self.solution.study.data)

    @property
    def count(self) -> int:
        return len(self.pca.components)

    def _offered(self, count: int) -> list[str]:
        prefix = self.pca.component_names[0].removesuffix("1")
        return [f"{prefix}{number}" for number in range(1, count + 1)]

    def _choice(self, name: str, label: str, default: int) -> Choice:
        names = self.pca.component_names
        return Choice(name, label, names, names[min(default, self.count) - 1])

    def number(self, name: str, default: int) -> int:
        """Return the chosen component's number from 1. If r has been lowered below it, the default's."""
        return self.pca.component_names.index(self._choice(name, "", default).value) + 1

    def select(self, name: str, label: str, default: int, **more: Any) -> int:
        """Draw a choice among the components, and some later ones that are computed when chosen."""
        computed = self._choice(name, label, default)
        offered = self._offered(min(self.count + LATER_OFFERED, self.largest_r))
        options.value(name, computed.default, lambda now: now in computed.among)

        def reach() -> None:
            self.need(offered.index(state.session[options.key(name)]) + 1)

        Choice(name, label, offered, computed.default).draw(on_change=reach, **more)
        return self.number(name, default)

    def need(self, count: int) -> None:
        """Have at least so many components from the next run on."""
        count = min(count, self.largest_r)
        if count > state.session["r"]:
            state.apply(r=count)
        if self.rotated and count > self.rotated:
            state.apply(**{options.key("rotated"): count})

    def on_axes(self, dimensions: int) -> dict[str, Any]:
        """Return the `components` and `mirror` of psvd.plot."""
        positions = range(min(dimensions, self.count))
        numbers = tuple(self.number(f"axis_{k}", k + 1) for k in positions)
        return {"components": numbers, "mirror": self.mirrored(numbers)}

    def mirrored(self, numbers: tuple[int, ...]) -> tuple[int, ...]:
        """A component stays mirrored on whichever axis and in whichever view it is drawn."""
        return tuple(number for number in dict.fromkeys(numbers) if _mirror(number).value)

    def draw_axes(self, dimensions: int = 2) -> None:
        seen = set()
        for k, direction in enumerate(DIRECTIONS[: min(dimensions, self.largest_r)]):
            if k >= self.count:
                st.button("Add a second component", on_click=self.need, args=(2,))
                return
            with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
                number = self.select(f"axis_{k}", direction, k + 1)
                if number not in seen:
                    _mirror(number).draw(widget=st.checkbox)
                seen.add(number)

    def draw_rotation(self) -> None:
        if self._rotatable < 2:
            return
        hint = "Turns the components so that each variable leans on few of them. They are easier to name."
        if VARIMAX.draw(help=hint) and self._rotatable > 2:
            self._how_many_to_rotate.draw()

    def judge(self, numbers: Iterable[int]) -> None:
        """Have the verdict speak of these components. A rotated one is made of all that were rotated."""
        verdict.about_components(range(self.rotated) or sorted({number - 1 for number in numbers}))

    def sentences(self, numbers: tuple[int, ...]) -> list[str]:
        """Say what drives each of these components, as they are drawn."""
        mirrored = self.mirrored(numbers)
        signs = [-1 if number in mirrored else 1 for number in range(1, self.count + 1)]
        all_of_them = abscissa.drivers(self.pca, signs)
        return [all_of_them[number - 1] for number in dict.fromkeys(numbers)]


def _mirror(number: int) -> Toggle:
    return Toggle(f"mirror_{number}", "Mirror")


def offer_centring(solution: Solution) -> None:
    if solution.pca.mean is None:
        hint = "Raw data gives a projection, whose first axis mostly points at the mean."
        st.button(
            "Centre it, for a PCA",
            type="primary",
            help=hint,
            on_click=state.change,
            kwargs={"prep": "centred"},
        )
