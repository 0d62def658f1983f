import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.cli import analyse, main


@pytest.fixture
def flowers(tmp_path, iris):
    table = pd.DataFrame(iris, columns=list("abcd"), index=pd.RangeIndex(1, 151, name="id"))
    table.to_csv(tmp_path / "flowers.csv", sep=";", decimal=",")
    return str(tmp_path / "flowers.csv")


def test_json_goes_to_stdout_and_notes_to_stderr(flowers, capsys):
    assert main(["pca", flowers, "-r", "3", "--scale", "--json"]) == 0
    out, err = capsys.readouterr()
    assert_allclose(json.loads(out)["eigenvalues"], [2.9184978, 0.9140305, 0.1467569], atol=1e-6)
    assert "note:" in err and "id" in err


def test_the_summary_and_the_readers_options(flowers, capsys, iris):
    assert main(["svd", flowers, "--role", "d=ignore", "--method", "krylov"]) == 0
    out = capsys.readouterr().out
    assert "150 rows × 3 variables. Converged" in out
    assert f"{np.linalg.norm(iris[:, :3], 2):.7g}" in out


def test_out_writes_the_tables_and_the_model(flowers, tmp_path, iris):
    assert main(["pca", flowers, "--out", str(tmp_path / "out")]) == 0
    assert_allclose(
        pd.read_csv(tmp_path / "out/scores.csv")[["PC1", "PC2"]], psvd.pca(iris).scores, atol=1e-12
    )
    assert list(pd.read_csv(tmp_path / "out/loadings.csv")["variable"]) == list("abcd")
    assert psvd.Model.load(tmp_path / "out/model.npz").columns == list("abcd")


def test_an_unconverged_run_shows_progress_and_says_so(flowers, capsys, monkeypatch):
    monkeypatch.setattr(analyse, "QUIET_SECONDS", 0)
    main(["svd", flowers, "--itmax", "2"])
    out, err = capsys.readouterr()
    assert "NOT converged" in out
    assert "step 2 of at most 2" in err and "Raise itmax" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["svd", "FILE", "-r", "9"], "r=9 does not fit"),
        (["pca", "FILE", "--eta", "x"], "--eta"),
        (["svd", "absent.csv"], "absent.csv"),
        (["absent.csv"], "no file absent.csv"),
        (["--port", "70000"], "out of range"),
    ],
)
def test_bad_input_is_one_line_and_a_failure(flowers, capsys, words, cause):
    assert main([flowers if word == "FILE" else word for word in words]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and cause in err
