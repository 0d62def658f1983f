import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import psutil
import pytest
from scipy import sparse

import psvd
from psvd.analysis import recipe as stages
from psvd.analysis.saved import SavedAnalysis
from psvd.cli.handover import as_saved_analysis
from psvd.matrix import to_dense

X = np.c_[np.arange(1.0, 13), np.random.default_rng(0).normal(size=(12, 3))]  # the first looks like a counter
NAMED = psvd.Dataset(
    X,
    ["id", "b*", "é", "row"],
    [f"r{i}" for i in range(12)],
    {"dose": np.array(list("112233") * 2)},
    name="mine",
)


def arrived(data):
    saved = SavedAnalysis.from_bytes(as_saved_analysis(data).to_bytes())
    return stages.cleaned(saved.recipe, stages.read(saved.recipe, saved.source()))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_dataset_arrives_with_its_names_and_labels(form):
    data = arrived(replace(NAMED, X=form(X), image_shape=(2, 2)))
    np.testing.assert_array_equal(to_dense(data.X), X)
    assert (data.name, data.columns, data.row_names) == ("mine", NAMED.columns, NAMED.row_names)
    assert list(data.labels["dose"]) == list(NAMED.labels["dose"]) and tuple(data.image_shape) == (2, 2)
    assert sparse.issparse(data.X) == (form is sparse.csr_array)


@pytest.mark.parametrize("data", [X, X.tolist(), sparse.coo_array(X), pd.DataFrame(X)], ids=type)
def test_bare_numbers_arrive_whole(data):
    np.testing.assert_array_equal(to_dense(arrived(data).X), X)


def test_a_photo_stays_a_photo():
    photo = psvd.datasets.load("photo")
    assert arrived(photo).channels == 3 and np.array_equal(arrived(photo).X, photo.X)


def test_what_is_no_data_is_refused_before_a_server_starts():
    with pytest.raises(ValueError, match="not numbers"):
        psvd.explore([["a", "b"]], browser=False)


def test_the_server_ends_when_its_caller_is_killed():
    code = """import psvd
print(psvd.explore([[1, 2]], browser=False, wait=False).process.pid, flush=True)
input()"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as caller:
        server = psutil.Process(int(caller.stdout.readline()))
        assert server.is_running()
        caller.kill()
        assert caller.stdout.read() == b""
    deadline = time.monotonic() + 60
    with suppress(psutil.NoSuchProcess):
        while server.status() != psutil.STATUS_ZOMBIE:  # an orphan that has ended may wait long to be reaped
            assert time.monotonic() < deadline
            time.sleep(0.1)
