"""Pure functions from results to Plotly figures, written as plain dictionaries."""
