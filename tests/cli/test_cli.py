import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.analysis.saved import SavedAnalysis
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
        (["pca", "FILE", "--leave-out", "nobody"], 'no row "nobody"'),
        (["pca", "FILE", "--groups", "a,b"], "each side of ="),
        (["pca", "FILE", "--recipe", "FILE"], "not a whole psvd recipe"),
        (["pca", "FILE", "--most-variable", "0"], "most_variable=0"),
        (["svd", "absent.csv"], "absent.csv"),
        (["absent.csv"], "no file absent.csv"),
        (["--port", "70000"], "out of range"),
    ],
)
def test_bad_input_is_one_line_and_a_failure(flowers, capsys, words, cause):
    assert main([flowers if word == "FILE" else word for word in words]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and cause in err


def answer(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_flags_for_each_step_and_their_recipe(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts = np.random.default_rng(0).poisson(np.arange(5, 65), (6, 60))
    names = ["wt_1", "wt_2", "wt_3", "ko_1", "ko_2", "ko_3"]
    pd.DataFrame(counts, names, [f"g{j}" for j in range(60)]).T.to_csv("counts.csv")
    pd.DataFrame({"id": ["KO-1", "wt_1"], "batch": ["b", "a"]}).to_csv("sheet.csv", index=False)
    flags = (
        "--transpose --normalise total --log1p --most-variable 9 --pareto --leave-out ko_3 -r 0.7 "
        "--supplementary g0 --sample-sheet sheet.csv --match ko_1=KO-1 --name-part strain=1 "
        "--groups day=x,y,x,y,x,y"
    )
    found = answer(capsys, "pca", "counts.csv", *flags.split(), "--out", "out")
    steps = {"normalise": "total", "log1p": True, "most_variable": 9, "pareto": True}
    data = psvd.clean(psvd.read("counts.csv", transpose=True), leave_out=[6], supplementary=["g0"], **steps)
    expected = psvd.pca(data, 0.7)
    assert_allclose(found["singular_values"], expected.svd.s)
    assert_allclose(found["supplementary"]["g0"], expected.supplementary_correlations()[0])
    assert pd.read_csv("out/scores.csv").loc[3, ["row", "strain", "day", "batch"]].tolist() == [
        "ko_1",
        "ko",
        "y",
        "b",
    ]
    scores = psvd.Model.load("out/model.npz").transform("counts.csv")
    assert_allclose(scores, np.vstack([expected.scores, expected.left_out_scores()]), atol=1e-12)
    assert answer(capsys, "pca", "counts.csv", "--recipe", "out/recipe.json") == found

    report = html.unescape((tmp_path / "out/report.html").read_text("utf-8"))
    methods = re.search(r'class="methods">(.*?)</p>', report)[1]
    for words in ("transposed", '"ko_3"', '"g0"', "its total", "log(1 + x)", "largest variance", "Pareto"):
        assert words in methods
    exec(re.search(r"<pre>(import psvd.*)</pre>", report, re.S)[1], variables := {})
    assert_allclose(variables["s"], expected.svd.s)


def test_a_saved_analysis_opens_and_flags_override_it(tmp_path, capsys):
    recipe = psvd.Recipe(preparation={"center": True, "scale": True}, settings={"r": 3})
    (tmp_path / "a.psvd").write_bytes(SavedAnalysis(recipe, built_in="iris").to_bytes())
    eigenvalues = [2.9184978, 0.9140305, 0.1467569]
    assert_allclose(answer(capsys, "pca", tmp_path / "a.psvd")["eigenvalues"], eigenvalues, atol=1e-6)
    assert_allclose(
        answer(capsys, "pca", tmp_path / "a.psvd", "-r", 1)["eigenvalues"], eigenvalues[:1], atol=1e-6
    )


def test_the_hint_when_units_decide_pc1(tmp_path, capsys, iris):
    pd.DataFrame(iris * [1, 1000, 1, 1], columns=list("abcd")).to_csv(file := tmp_path / "t.csv", index=False)
    main(["pca", str(file), "--method", "krylov"])
    assert 'hint: 100% of PC1 is "b"' in (err := capsys.readouterr().err) and "add --scale" in err
    assert answer(capsys, "pca", file, "--scale")["hints"] == []


def test_doubts_come_with_the_flags_that_answer_them(tmp_path, capsys):
    counts = np.random.default_rng(0).poisson(np.geomspace(1, 5000, 400), (6, 400))
    table = pd.DataFrame(counts, [f"sample_{i}" for i in range(6)], [f"ENSG{j:08d}" for j in range(400)])
    table.T.rename_axis("gene").to_csv(file := tmp_path / "counts.csv")
    main(["pca", str(file), "--method", "krylov"])
    assert "If so, add: --transpose" in capsys.readouterr().err
    flags = answer(capsys, "pca", file)["doubts"][0]["flags"]
    mended = answer(capsys, "pca", file, *flags)
    assert mended["shape"] == [6, 400] and "--normalise vst" in mended["hints"][0]
