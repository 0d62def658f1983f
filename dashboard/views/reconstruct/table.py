"""A table, its approximation and the residual."""

from dashboard.components.charts import LESSON, chart
from dashboard.compute.study import Solution
from dashboard.views import panels
from dashboard.views.reconstruct import rank


def heat_maps(solution: Solution) -> None:
    k = rank.choose(solution)
    figure = panels.table(solution, k)
    figure["layout"]["meta"]["note"] += (
        f" Rank {k} keeps {solution.pca.explained_variance_ratio[:k].sum():.2%} of the sum of squares."
    )
    chart("heat-maps", figure, LESSON)


VIEWS = {"table": ("Heat maps", heat_maps)}
