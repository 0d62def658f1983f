"""Programs written against a release keep working, and what they stored keeps opening."""

import io
import json
import pickle
import subprocess
import sys
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import psvd
from tests.released import snapshot

FOLDER = Path(__file__).with_name("0.1.0")
RECORD = json.loads((FOLDER / "record.json").read_text("utf-8"))

# The released functions took these through **options.
SOLVER_OPTIONS = {"method": "power", "eta": 2.0, "q": 3, "itmax": 99, "tol": 1e-9, "seed": 1}


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((FOLDER / "objects.pickle").read_bytes())


def test_every_module_imports_with_its_names():
    """In a new Python, where no other test has imported anything."""
    code = f"""
from importlib import import_module
import psvd
for module, names in {RECORD["modules"]}.items():
    assert import_module(module) is getattr(psvd, module.split(".")[1]), module
    print(*(module + "." + name for name in names if not hasattr(import_module(module), name)))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


@pytest.mark.parametrize("name", RECORD["signatures"])
def test_arguments_keep_their_names_places_and_defaults(name):
    now = snapshot.parameters(reduce(getattr, name.split("."), psvd))
    places = {parameter: place for place, (parameter, _, _) in enumerate(now)}
    for place, (parameter, by_position, default) in enumerate(RECORD["signatures"][name]):
        assert parameter in places
        assert not by_position or (places[parameter] == place and now[place][1])
        assert default is None or now[places[parameter]][2] == default


def test_options_that_were_passed_through_are_still_taken(iris):
    assert psvd.pca(iris, 2, scale=True, **SOLVER_OPTIONS).svd.converged
    assert psvd.Run(iris, 2, **SOLVER_OPTIONS).finish().converged
    assert psvd.tuning.sweep(iris, etas=[1], qs=[2], itmax=50, tol=1e-9, seed=1).outcomes[0, 0] == "converged"
    assert psvd.datasets.load("synthetic", rows=9, columns=4, decay=0.5).X.shape == (9, 4)


def test_a_file_that_cannot_be_read_raises_read_error():
    from psvd.io import ReadError, read

    with pytest.raises(ReadError, match="empty"):
        read(b"")
    assert issubclass(ReadError, ValueError) and read is psvd.read


@pytest.mark.parametrize("command", RECORD["flags"])
def test_flags(command):
    assert set(RECORD["flags"][command]) <= set(snapshot.flags()[command])


@pytest.mark.parametrize("command", RECORD["json"])
def test_json_keys_and_values(command):
    then, now = RECORD["json"][command], snapshot.json_output(command)
    assert {key: type(value) for key, value in then.items()} == {key: type(now[key]) for key in then}
    assert (now["shape"], now["columns"], now["converged"]) == (then["shape"], then["columns"], True)
    np.testing.assert_allclose(now["singular_values"], then["singular_values"], rtol=1e-6)


@pytest.mark.parametrize("name", RECORD["attributes"])
def test_a_pickle_opens_whole(stored, name):
    for value in (stored[name], pickle.loads(pickle.dumps(stored[name]))):
        now = snapshot.attributes(value)  # this also tries every attribute that was added since
        assert repr(value)
        for attribute, then in RECORD["attributes"][name].items():
            if np.asarray(then).dtype.kind == "f":
                np.testing.assert_allclose(now[attribute], then, rtol=1e-12, err_msg=attribute)
            else:
                assert now[attribute] == then, attribute


def test_a_pickled_dataset_keeps_its_names_and_can_be_analysed(stored):
    data = stored["dataset"]
    assert (data.columns, data.row_names[0], data.labels["kind"][2]) == (["a", "b", "c"], "n1", "y")
    assert (data.reading.separator, data.reading.roles["kind"]) == (",", "label")
    np.testing.assert_array_equal(psvd.clean(data).X, stored["sparse dataset"].X.toarray())
    assert stored["unconverged"].diagnosis.cause == "steps"


@pytest.mark.parametrize("name", RECORD["scores"])
def test_a_pickled_model_gives_the_same_scores(stored, name):
    rows = stored["dataset"] if name.endswith("model") else stored["dataset"].X
    np.testing.assert_allclose(stored[name].transform(rows), RECORD["scores"][name], atol=1e-12)


def test_a_model_file_of_format_1_keeps_its_logarithm(stored):
    scores = psvd.Model.load(FOLDER / "log_model.npz").transform(stored["dataset"])
    np.testing.assert_allclose(scores, RECORD["scores"]["log model"], atol=1e-12)


def matlab_with_names():
    stream = io.BytesIO()
    scipy.io.savemat(stream, {"X": np.array(ROWS), "names": np.array(list("abcd"), dtype=object)})
    return stream.getvalue()


ROWS = [
    [1.5, 2.5, 9.5, 4.5],
    [3.5, 4.5, 7.5, 1.5],
    [5.5, 9.5, 8.5, 2.5],
    [2.5, 1.5, 3.5, 8.5],
    [7.5, 3, 1, 6],
]
LINES = "".join(",".join(map(str, row)) + "\n" for row in ROWS).encode()
ARFF = b"@relation r\n" + b"".join(b"@attribute %c numeric\n" % name for name in b"abcd") + b"@data\n" + LINES
NUMBERED = ["column 1", "column 2", "column 3", "column 4"]


@pytest.mark.parametrize(
    ("content", "then"),
    [
        (ARFF, NUMBERED),
        (matlab_with_names(), NUMBERED),
        (b"Conc,RSD,Conc,RSD\nCu,Cu,Zn,Zn\n" + LINES, ["Conc", "RSD", "Conc (2)", "RSD (2)"]),
    ],
    ids=["arff", "mat", "two header rows"],
)
def test_columns_that_have_better_names_now_still_answer_to_the_former_ones(content, then):
    data = psvd.read(content)
    assert set(data.columns).isdisjoint(then)
    np.testing.assert_array_equal(psvd.read(content, roles={then[2]: "ignore"}).X, np.delete(ROWS, 2, axis=1))
    pca = psvd.pca(np.array(ROWS), method="krylov")
    model = psvd.Model.of(pca, psvd.Dataset(np.array(ROWS), then))
    np.testing.assert_allclose(model.transform(data), pca.scores, atol=1e-12)
