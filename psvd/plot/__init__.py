"""Draw results as Plotly figures: the dashboard's own, for a notebook or a script.

Each function returns a `plotly.graph_objects.Figure`, and takes a `Look` for its size and type.
Plotly itself is imported when the first figure is made.

>>> import psvd
>>> p = psvd.pca(psvd.datasets.load("iris"), 3)
>>> figure = psvd.plot.scores(p, colour="species")
>>> figure.show()  # doctest: +SKIP
"""

from psvd.plot.look import Look
from psvd.plot.public import convergence, reconstruction, scores, spectrum, variables

__all__ = ["Look", "convergence", "reconstruction", "scores", "spectrum", "variables"]
