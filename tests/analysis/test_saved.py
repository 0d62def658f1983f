import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import psvd
from psvd.analysis.saved import DOCUMENT, SavedAnalysis, is_saved_analysis
from psvd.io import limits

FORMAT_1 = Path(__file__).with_name("analysis_format_1.psvd").read_bytes()
ROWS = np.array([[1.5, 2, 9], [3, 4.5, 7], [5, 9, 8], [7, 3, 1], [4, 4, 4.25]])  # "n4" is left out


def changed(members=None, **entries):
    old = zipfile.ZipFile(io.BytesIO(FORMAT_1))
    contents = {name: old.read(name) for name in old.namelist()} | (members or {})
    contents[DOCUMENT] = json.dumps(json.loads(contents[DOCUMENT]) | entries)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in contents.items():
            new.writestr(name, content)
    return stream.getvalue()


def test_format_1_opens_to_the_same_result():
    saved = SavedAnalysis.from_bytes(FORMAT_1)
    result = saved.recipe.apply(saved.source())
    eigenvalues = np.linalg.eigvalsh(np.corrcoef(np.log1p(ROWS).T))[::-1]
    np.testing.assert_allclose(result.eigenvalues, eigenvalues[:2])
    assert saved.view["page"] == "pca" and saved.side_files["new_rows"][0] == "more.csv"
    assert SavedAnalysis.from_bytes(saved.to_bytes()) == saved


def test_it_is_told_from_other_archives():
    np.savez(stream := io.BytesIO(), X=ROWS)
    assert is_saved_analysis(FORMAT_1[:60]) and not is_saved_analysis(stream.getvalue())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (FORMAT_1[:-40], "damaged"),
        (changed(psvd_analysis=2), "upgrade psvd"),
        (changed(files=["a", "b", "c"]), "damaged"),
        (changed(files=[], side_files={}), "damaged"),
        (changed(view=[1]), "damaged"),
        (changed(recipe={"psvd_recipe": 1, "cleaning": {"sample_sheet": "sheet.csv"}}), "never a path"),
        (changed(files=[], built_in="synthetic", design={"rows": 10**6, "columns": 10**6}), "the limit"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        SavedAnalysis.from_bytes(content).source()


def test_it_is_under_the_readers_limits():
    swollen = changed({"files/1": bytes(2_000_000)})
    with limits.allowing(1_000_000), pytest.raises(psvd.io.ReadError, match="limit"):
        SavedAnalysis.from_bytes(swollen)
