"""The example notebook runs from top to bottom, and shows what its text says."""

import ast
from pathlib import Path

import nbformat
import numpy as np

NOTEBOOK = Path(__file__).parents[2] / "docs" / "example.ipynb"


def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    names, shown = {}, []
    for cell in notebook.cells:
        if cell.cell_type == "code":  # as in Jupyter, the value of the last line is shown
            *statements, last = ast.parse(cell.source).body
            exec(compile(ast.Module(statements, []), cell.id, "exec"), names)
            shown.append(eval(compile(ast.Expression(last.value), cell.id, "eval"), names))

    _, unscaled, scaled, scatter, circle, correlations, refitted, new_scores = shown
    assert "scale=True" in unscaled._repr_html_() and "scale=True" not in scaled._repr_html_()
    assert correlations.shape == (13, 4) and "flavanoids" in circle.to_json()
    assert "class_2" in [trace.name for trace in scatter.data] and "left out" in refitted.to_json()
    np.testing.assert_allclose(new_scores, names["refit"].scores[-3:])
