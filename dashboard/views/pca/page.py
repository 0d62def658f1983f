"""The sidebar's run, read as a principal component analysis."""

from dashboard.compute import study
from dashboard.views import frame
from dashboard.views.pca import choose, diagnostics, outliers, scatter, variables

frame.show(
    study.current(),
    {
        "rows": ("Rows", scatter.show),
        "variables": ("Variables", variables.show),
        "choose": ("Choose r", choose.show),
        "outliers": ("Outliers", outliers.show),
        "labels": ("Labels", diagnostics.labels),
        "new": ("New rows", diagnostics.new_rows),
    },
)
