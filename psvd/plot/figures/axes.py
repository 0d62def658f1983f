"""Which components a figure shows, and which way round."""

from dataclasses import dataclass

from psvd.analysis.pca import PCAResult
from psvd.checks import Array


@dataclass(frozen=True)
class Axes:
    """The components on show, counted from 0, and those of them that are mirrored."""

    index: tuple[int, ...]
    mirrored: tuple[int, ...] = ()

    @property
    def signs(self) -> list[int]:
        return [-1 if j in self.mirrored else 1 for j in self.index]

    def of(self, values: Array) -> Array:
        """Take these axes from a table with one column for each component."""
        return values[:, self.index] * self.signs

    def names(self, pca: PCAResult) -> list[str]:
        names = pca.component_names
        return [names[j] for j in self.index]

    def titles(self, pca: PCAResult, *, short: bool = False) -> list[str]:
        """Return titles such as "PC1 (92.5% of variance)", or "PC1 (92.5%)" if `short`."""
        titles = []
        for j, name in zip(self.index, self.names(pca), strict=True):
            share = f"{pca.explained_variance_ratio[j]:.1%}"
            if not short:
                share += f" of {quantity(pca)}"
            if j in self.mirrored:
                share += ", mirrored"
            titles.append(f"{name} ({share})")
        return titles


def quantity(pca: PCAResult) -> str:
    """Name what the components share out. Only centred data has a variance."""
    return "variance" if pca.mean is not None else "squares"
