"""A PCA in a few lines: as text for the terminal, and as HTML for a notebook."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

import numpy as np

from psvd.analysis import interpret
from psvd.data.steps import methods
from psvd.wording import counted, printable

if TYPE_CHECKING:
    from psvd.analysis.pca_result import PCAResult

MOST_IN_TEXT, MOST_IN_HTML = 5, 10  # components
BAR_WIDTH = 6.0  # in em, for all of the variance


def as_text(pca: PCAResult) -> str:
    shares, sentences = pca.explained_variance_ratio, pca.drivers()[:MOST_IN_TEXT]
    total = f"{counted(len(shares), 'component')}, with {shares.sum():.1%} of the {_whole(pca)}"
    return "\n  ".join(map(printable, [_title(pca), total, *sentences, *_cautions(pca)]))


def as_html(pca: PCAResult) -> str:
    shares = pca.explained_variance_ratio
    left = 'style="text-align:left"'
    lines = []
    for j, sentence in enumerate(pca.drivers()[:MOST_IN_HTML]):
        bar = f"display:inline-block;height:0.7em;width:{BAR_WIDTH * shares[j]:.2f}em;background:#4a7bd0"
        lines.append(
            f'<tr><th scope="row">{pca.component_names[j]}</th><td>{pca.eigenvalues[j]:.4g}</td>'
            f'<td>{shares[j]:.1%}</td><td {left}><span style="{bar}"></span></td>'
            f"<td>{np.cumsum(shares)[j]:.1%}</td><td {left}>{escape(sentence.partition(') ')[2])}</td></tr>"
        )
    head = (
        f'<tr><th>component</th><th>eigenvalue</th><th colspan="2" {left}>{_whole(pca)}</th>'
        f"<th>cumulative</th><th {left}>what drives it</th></tr>"
    )
    remarks = [f"<b>{escape(caution)}</b>" for caution in _cautions(pca)]
    if len(shares) > MOST_IN_HTML:
        remarks.append(
            f"variance_table() has all {len(shares)} components, which explain {shares.sum():.1%}."
        )
    if pca.is_named and pca.data and (steps := methods(pca.data)):
        remarks.append(escape(" ".join(steps)))
    # The two classes keep a notebook from reading the dollar signs in names as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(_title(pca))}</b></p>'
        f"<table><thead>{head}</thead><tbody>{''.join(lines)}</tbody></table>"
        f"{''.join(f'<p>{remark}</p>' for remark in remarks)}</div>"
    )


def _whole(pca: PCAResult) -> str:
    return "sum of squares" if pca.mean is None else "variance"


def _title(pca: PCAResult) -> str:
    m, n = pca.scores.shape[0], pca.components.shape[1]
    name = f"{pca.data.name}, " if pca.is_named and pca.data and pca.data.name else ""
    words = ["not centred" if pca.mean is None else "centred"]
    if pca.scale is not None:
        words.append("scaled")
    if pca.is_rotated:
        words.append("rotated by varimax")
    words.append("converged" if pca.svd.converged else "NOT converged")
    return f"PCA of {name}{counted(m, 'row')} × {counted(n, 'variable')}: {', '.join(words)}"


def _cautions(pca: PCAResult) -> list[str]:
    cautions = [str(pca.svd.diagnosis)] if pca.svd.diagnosis else []
    if hint := interpret.units_hint(pca):
        cautions.append(f"{hint} If the units differ, use scale=True.")
    if pca.is_named and pca.data:
        cautions += [f"A doubt about the reading: {doubt.text}" for doubt in pca.data.doubts]
    return cautions
