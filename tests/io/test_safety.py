"""Limits, files that point elsewhere, and damaged files."""

import gzip
import io
import os
import pickle
import random
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.lib import format as npy_format
from scipy import sparse

import psvd
from psvd.io import ReadError, isolation, limits
from psvd.io.options import Options

MUTATIONS = 40
SPLICES = [b"\0", b"\xff\xff\xff\x7f", b'"', b"\n", b",", b" ", b"-", b"9" * 12, b"e999", b"#", b"["]


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at, splice = rng.randrange(len(data) + 1), rng.choice(SPLICES)
        match rng.randrange(6):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + rng.randint(1, 8)]
            case 2:
                data[at:at] = splice
            case 3:
                data[at : at + len(splice)] = splice
            case _:
                data[at : at + 1] = rng.randbytes(1)
    return bytes(data)


def mutate_member(make, data, rng):
    """Damage what is inside a zip, as the checksum would stop any other change short of the parser."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice(list(members))
    return make.zip(members | {name: mutate(members[name], rng)})


@pytest.mark.filterwarnings("ignore::UserWarning:PIL")
def test_damaged_file_gives_a_sound_dataset_or_one_line(make, any_format, monkeypatch):
    monkeypatch.setattr(limits, "PARSER_SECONDS", 5)
    rng = random.Random(0)
    for turn in range(MUTATIONS):
        inside = any_format.startswith(b"PK") and turn % 2
        damaged = mutate_member(make, any_format, rng) if inside else mutate(any_format, rng)
        try:
            data = psvd.read(damaged, transpose=turn % 5 == 0)
        except ReadError as error:
            assert len(str(error).splitlines()) == 1 and ";" in str(error)
            # Running out of memory is the worker's to do, under its cap.
            assert not isinstance(error.__cause__, MemoryError)
            continue
        rows, columns = data.X.shape
        assert rows and columns == len(set(data.columns)) > 0
        assert all(len(names) == rows for names in [*data.labels.values(), data.row_names or range(rows)])
        assert not np.isinf(data.X.data if sparse.issparse(data.X) else data.X).any()


def huge_png(make):
    png = make.picture(np.zeros((1, 1), np.uint8))
    header = b"IHDR" + struct.pack(">II", 12_000, 12_000) + png[24:29]
    return png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]


def huge_npy(make):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    return make.saved(npy_format.write_array_header_1_0, header)


def huge_h5ad(make):
    def enlarge(file):
        del file["X"]
        file.create_dataset("X", (10**6, 10**6), "f4", chunks=True)

    return make.h5ad(enlarge)


def huge_xlsx(make):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return make.saved(book.save)


HUGE = {
    "png": huge_png,
    "npy": huge_npy,
    "npz": lambda make: make.zip({"X.npy": huge_npy(make)}),
    "h5ad": huge_h5ad,
    "xlsx": huge_xlsx,
    "idx": lambda make: b"\0\0\x08\3" + struct.pack(">3I", 10**9, 28, 28),
    "mtx": lambda make: b"%%MatrixMarket matrix coordinate real general\n2000000000 5 1\n1 1 1\n",
    "dense mtx": lambda make: b"%%MatrixMarket matrix array real general\n100000 100000\n1\n",
    "sparse npz": lambda make: make.saved(sparse.save_npz, sparse.coo_array((2, 10**12))),
    "endless line": lambda make: gzip.compress(b"a;b\n1;2\n" + b"1;" * 500_000),
    "ragged text": lambda make: (b"1," * 10_000 + b"1\n") * 50 + b"1\n" * 50_000,
}


@pytest.mark.parametrize("kind", HUGE)
def test_small_file_that_declares_a_huge_shape(make, kind):
    file = HUGE[kind](make)
    tracemalloc.start()
    try:
        with pytest.raises(ReadError, match="limit"):
            psvd.read(file)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", ["UPLOAD_BYTES", "UNPACKED_BYTES", "TABLE_CELLS", "TABLE_COLUMNS", "ROWS"])
def test_limits_on_packed_text(make, monkeypatch, limit):
    text = b"1,2,3,4,5,6\n" * 9
    monkeypatch.setattr(limits, limit, 5)
    for file in (gzip.compress(text), make.zip({"x.csv": text}), make.tar({"x.csv": text})):
        with pytest.raises(ReadError, match="limit"):
            psvd.read(file)


def test_one_wide_line_does_not_widen_the_others():
    data = psvd.read(b"a,b\n" + b"1," * 500 + b"1\n" + b"1,2\n" * 500)
    assert data.X.shape == (500, 2) and "too many fields" in " ".join(data.notes)


def test_one_file_leaves_nothing_behind_for_the_next(make):
    parquet = pd.DataFrame(np.ones((50_000, 4)), columns=list("abcd")).to_parquet()
    book = make.xlsx({"data": np.arange(60_000.0).reshape(-1, 20).tolist()})
    assert [psvd.read(file).X.size for file in (parquet, book, parquet)] == [200_000, 60_000, 200_000]


def test_an_allowance_lowers_the_limits_within_its_block(make, any_format):
    with limits.allowing(20), pytest.raises(ReadError, match="limit"):
        psvd.read(any_format)
    with limits.allowing(1 << 20):
        assert psvd.read(any_format).X.shape == (4, 3)


def test_endless_nesting():
    file = b"1,2"
    for _ in range(limits.NESTING + 1):
        file = gzip.compress(file)
    with pytest.raises(ReadError, match="unpack it first"):
        psvd.read(file)


def test_pickles_are_never_loaded(make, tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "touched").touch, ()

    objects = np.array([Touch()], dtype=object)
    for file in (pickle.dumps(Touch()), make.saved(np.save, objects), make.saved(np.savez, X=objects)):
        with pytest.raises(ReadError, match="can run code"):
            psvd.read(file)
    assert not (tmp_path / "touched").exists()


@pytest.mark.parametrize("way", ["link", "virtual", "raw"])
def test_hdf5_never_leads_to_another_file(make, tmp_path, way):
    other = tmp_path / "other.h5"
    other.write_bytes(make.hdf5(lambda file: file.update({"X": make.matrix})))

    def point_elsewhere(file):
        del file["X"]
        if way == "link":
            file["X"] = h5py.ExternalLink(str(other), "X")
        elif way == "raw":
            file.create_dataset("X", (4, 3), "u1", external=[(str(other), 0, 12)])
        else:
            layout = h5py.VirtualLayout((4, 3), "i8")
            layout[:] = h5py.VirtualSource(str(other), "X", (4, 3))
            file.create_virtual_dataset("X", layout)

    with pytest.raises(ReadError, match="other files"):
        psvd.read(make.h5ad(point_elsewhere))


def test_bytes_and_names_are_never_taken_for_paths(tmp_path):
    path = tmp_path / "other.csv"
    path.write_bytes(b"1,2\n3,5")
    with pytest.raises(ReadError):
        psvd.read(bytes(path))
    assert psvd.read([(str(path), b"7,8")]).X.tolist() == [[7, 8]]


def test_postscript_is_not_handed_to_an_interpreter():
    with pytest.raises(ReadError, match="PostScript"):
        psvd.read(b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 1 1\n")


def test_sparse_indices_out_of_range(make):
    parts = {"format": "csr", "shape": [1, 2], "data": [1.0], "indices": [10**6], "indptr": [0, 1]}
    with pytest.raises(ReadError, match="damaged"):
        psvd.read(make.saved(np.savez, **parts))


@pytest.mark.parametrize("fault", ["os._exit(139)", "threading.Event().wait()"])
def test_parser_that_crashes_or_hangs_costs_only_its_worker(make, tmp_path, monkeypatch, fault):
    (tmp_path / "faulty.py").write_text(f"import os, threading\ndef read(data, options): {fault}")
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        patch.setattr(limits, "PARSER_SECONDS", 2)
        isolation._stop_idle()  # a fresh worker sees the new path
        with pytest.raises(ReadError, match="damaged"):
            isolation.read_isolated("faulty", "file", b"", Options())
    assert psvd.read(make.h5ad()).X.shape == (4, 3)


def test_a_worker_does_not_run_the_callers_script_again(make, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(make.xlsx({"data": make.matrix.tolist()}))
    script = "import psvd\nopen('runs', 'a').write('x')\nprint(psvd.read('book.xlsx').X.shape)"
    (tmp_path / "script.py").write_text(script)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=environment, text=True)
    assert (printed, (tmp_path / "runs").read_text()) == ("(4, 3)\n", "x")
