import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd.analysis.recipe import _keywords

TABLE = b"gene,wt_1,wt_2,ko_1,ko_2,ko_3\ng1,5,7,40,33,51\ng2,90,,80,70,99\ng3,14,20,3,1,4\ng4,8,2,6,9,7\n"

PLAIN = some.recursive(
    some.none()
    | some.booleans()
    | some.integers(-2, 9)
    | some.floats()
    | some.sampled_from(["", "g1", "wt_1", "pca", "vst"]),
    lambda inner: some.lists(inner, max_size=3) | some.dictionaries(some.sampled_from(["g1", "wt_1"]), inner),
    max_leaves=5,
)


def test_a_recipe_survives_json(tmp_path):
    (tmp_path / "sheet.csv").write_text("id,dose\nko_1,2\nwt_1,1\n")
    recipe = psvd.Recipe(
        {"transpose": True},
        [(np.int64(0), 0, np.nan), (1, 1, 85)],
        {
            "missing": "mean",
            "leave_out": ("ko_3",),
            "sample_sheet": tmp_path / "sheet.csv",
            "log1p": np.True_,
        },
        {"center": True},
        {"r": 0.99, "method": "krylov"},
    )
    (tmp_path / "sheet.csv").unlink()
    again = psvd.Recipe.from_json(recipe.to_json())
    assert again == recipe
    assert_array_equal(again.apply(TABLE).scores, recipe.apply(TABLE).scores)
    assert list(again.apply(TABLE).data.labels["dose"]) == ["1", "", "2", ""]


def test_a_stored_recipe_of_format_1_still_opens():
    """The file stands for users' recipes. Never write it again."""
    p = psvd.Recipe.from_json(Path(__file__).with_name("recipe_format_1.json").read_bytes()).apply(TABLE)
    X = np.log1p([[5, 90, 14], [7, 85, 20], [40, 80, 3], [33, 70, 1]])
    assert_allclose(p.svd.s, np.linalg.svd(X - X.mean(axis=0), compute_uv=False)[:2])
    assert list(p.data.labels["strain"]) == ["wt", "wt", "ko", "ko"]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"psvd_recipe": 2}, "upgrade psvd"),
        ({"psvd_recipe": "x"}, "not a whole"),
        ({"code": "print(1)"}, '"code"'),
        ({"reading": {"source": "other.csv"}}, '"source"'),
        ({"cleaning": {"sample_sheet": "other.csv"}}, "never a path"),
        ({"cleaning": {"x=print(1), y": 1}}, "does not know"),
        ({"edits": [[0, -1, 2]]}, "whole numbers from 0"),
        ({"preparation": {"center": "yes"}}, "true or false"),
        ({"settings": {"q": 0}}, "q=0"),
    ],
)
def test_a_faulty_recipe_is_refused(parts, words):
    with pytest.raises(ValueError, match=words):
        psvd.Recipe.from_json(json.dumps({"psvd_recipe": 1} | parts))


def test_an_edit_outside_the_table_is_refused():
    with pytest.raises(ValueError, match="row=4 is out of range"):
        psvd.Recipe(edits=[(4, 0, 1)]).apply(TABLE)


@pytest.mark.filterwarnings("ignore::psvd.ConvergenceWarning")
@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    some.fixed_dictionaries(
        {},
        optional={
            "cleaning": some.dictionaries(
                some.sampled_from(sorted(_keywords(psvd.clean))), PLAIN, max_size=2
            ),
            "settings": some.dictionaries(some.sampled_from(["r", "method", "seed"]), PLAIN, max_size=1),
        },
    )
    | some.dictionaries(some.sampled_from(["reading", "edits", "cleaning", "preparation"]), PLAIN, max_size=1)
    | some.fixed_dictionaries(
        {"reading": some.dictionaries(some.sampled_from(sorted(_keywords(psvd.read))), PLAIN, max_size=1)}
    )
)
def test_any_json_gives_a_result_or_a_value_error(parts):
    with suppress(ValueError):
        recipe = psvd.Recipe.from_json(json.dumps({"psvd_recipe": 1, "reading": {"transpose": True}} | parts))
        assert np.isfinite(recipe.apply(TABLE).scores).all()
