"""Draw results as Plotly figures."""
