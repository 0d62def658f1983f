"""Small files of every format, all holding the same matrix."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import tempfile
import zipfile
from dataclasses import asdict
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import rdata
import scipy.io
import xlwt
from PIL import Image
from scipy import sparse

import psvd

MATRIX = np.array([[7, 0, 31], [2, 15, 0], [0, 9, 4], [22, 5, 13]])
ROWS = [["a", "b", "c"], *MATRIX.tolist()]
CSV = "\n".join(",".join(map(str, row)) for row in ROWS).encode()
FRAME = pd.DataFrame(MATRIX, columns=ROWS[0])
ARFF_HEADER = b"@relation r\n@attribute a real\n@attribute b real\n@attribute c real\n@data\n"


class Make:
    """Each method returns the bytes of a file."""

    matrix = MATRIX

    @staticmethod
    def saved(save, *args, **kwargs):
        save(stream := io.BytesIO(), *args, **kwargs)
        return stream.getvalue()

    @staticmethod
    def written(write, value, **options):
        """For the libraries that write only to a path."""
        with tempfile.TemporaryDirectory() as folder:
            write(value, str(path := Path(folder, "file")), **options)
            return path.read_bytes()

    def rds(self, value):
        return self.written(lambda value, path: rdata.write_rds(path, value, compression=None), value)

    @staticmethod
    def zip(members):
        with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    @staticmethod
    def tar(members):
        with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
            for name, data in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
        return stream.getvalue()

    def xlsx(self, sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        return self.saved(book.save)

    def xls(self, sheets):
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        return self.saved(book.save)

    @staticmethod
    def ods(sheets):
        with pd.ExcelWriter(stream := io.BytesIO(), engine="odf") as writer:
            for name, rows in sheets.items():
                pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
        return stream.getvalue()

    def picture(self, pixels, kind="PNG", **options):
        return self.saved(Image.fromarray(pixels).save, kind, **options)

    @staticmethod
    def idx(array):
        return bytes([0, 0, 8, array.ndim]) + struct.pack(f">{array.ndim}I", *array.shape) + array.tobytes()

    @staticmethod
    def hdf5(fill, **options):
        with h5py.File(stream := io.BytesIO(), "w", **options) as file:
            fill(file)
        return stream.getvalue()

    def h5ad(self, change=lambda file: None):
        def fill(file):
            X = sparse.csr_array(MATRIX.astype(np.float32))
            file.create_group("X").attrs.update({"encoding-type": "csr_matrix", "shape": X.shape})
            file["X"].update({"data": X.data, "indices": X.indices, "indptr": X.indptr})
            file["layers/counts"] = 2 * MATRIX
            file.update({"obs/cell": ["c1", "c2", "c3", "c4"], "obs/depth": [0.5, 0.1, 0.7, 0.2]})
            file.update({"obs/kind/codes": [1, 0, -1, 1], "obs/kind/categories": ["B", "T"]})
            file["obs"].attrs.update({"_index": "cell", "column-order": ["kind", "depth"]})
            file["var/_index"] = ["a", "b", "c"]
            file["var"].attrs.update({"_index": "_index", "column-order": []})
            change(file)

        return self.hdf5(fill)

    def mat73(self, variables=None):
        """Write as MATLAB does: dicts as structs, lists as cells, and every array transposed."""

        def put(group, name, value):
            if isinstance(value, dict):
                node, kind = group.create_group(name), "struct"
                for field in value:
                    put(node, field, value[field])
            elif isinstance(value, list):
                pool = group.file.require_group("#refs#")
                cells = [[put(pool, f"{name}{k}", cell).ref for k, cell in enumerate(value)]]
                node, kind = group.create_dataset(name, data=cells, dtype=h5py.ref_dtype), "cell"
            elif isinstance(value, str):
                codes = np.frombuffer(value.encode("utf-16-le"), "<u2")
                node, kind = group.create_dataset(name, data=codes[:, None]), "char"
            elif sparse.issparse(value):
                node, kind, value = group.create_group(name), "double", value.tocsc()
                node.update({"data": value.data, "ir": value.indices, "jc": value.indptr})
                node.attrs["MATLAB_sparse"] = value.shape[0]
            else:
                node, kind = group.create_dataset(name, data=np.atleast_2d(value).T * 1.0), "double"
            node.attrs["MATLAB_class"] = np.bytes_(kind)
            return node

        def fill(file):
            for name, value in (variables or {"X": MATRIX}).items():
                put(file, name, value)

        return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + self.hdf5(fill, userblock_size=512)[128:]


FORMATS = {
    "csv": lambda make: CSV,
    "utf-16": lambda make: CSV.decode().replace(",", "\t").encode("utf-16"),
    "aligned": lambda make: CSV.replace(b",", b"   "),
    "pasted": lambda make: repr(MATRIX).encode(),
    "gzip": lambda make: gzip.compress(CSV, mtime=0),
    "bzip2": lambda make: bz2.compress(CSV),
    "xz": lambda make: lzma.compress(CSV),
    "zip": lambda make: make.zip({"README": b"About these data, at length." * 9, "data/x.csv": CSV}),
    "tar": lambda make: make.tar({"x.csv": CSV}),
    "xlsx": lambda make: make.xlsx({"data": ROWS}),
    "xls": lambda make: make.xls({"data": ROWS}),
    "ods": lambda make: make.ods({"data": ROWS}),
    "parquet": lambda make: pd.DataFrame(MATRIX, columns=ROWS[0]).to_parquet(),
    "npy": lambda make: make.saved(np.save, MATRIX),
    "npz": lambda make: make.saved(np.savez_compressed, X=MATRIX, y=[0, 1, 1, 0]),
    "sparse npz": lambda make: make.saved(sparse.save_npz, sparse.csc_array(MATRIX), compressed=False),
    "mat": lambda make: make.saved(scipy.io.savemat, {"X": MATRIX, "y": [0, 1, 1, 0]}),
    "sparse mat": lambda make: make.saved(scipy.io.savemat, {"X": sparse.csc_array(MATRIX * 1.0)}),
    "mat 7.3": lambda make: make.mat73(),
    "mat 4": lambda make: make.saved(scipy.io.savemat, {"X": MATRIX * 1.0}, format="4"),
    "zstandard": lambda make: pa.compress(CSV, "zstd", asbytes=True),
    "feather": lambda make: make.saved(FRAME.to_feather),
    "sav": lambda make: make.written(pyreadstat.write_sav, FRAME),
    "zsav": lambda make: make.written(pyreadstat.write_sav, FRAME, compress=True),
    "por": lambda make: make.written(pyreadstat.write_por, FRAME),
    "dta": lambda make: make.saved(FRAME.to_stata, write_index=False, version=118),
    "old dta": lambda make: make.saved(FRAME.to_stata, write_index=False, version=114),
    "xpt": lambda make: make.written(pyreadstat.write_xport, FRAME),
    "rda": lambda make: make.written(lambda frame, path: rdata.write_rda(path, {"d": frame}), FRAME * 1.0),
    "rds": lambda make: make.rds(MATRIX * 1.0),
    "json": lambda make: FRAME.to_json(orient="records").encode(),
    "json lines": lambda make: FRAME.to_json(orient="records", lines=True).encode(),
    "libsvm": lambda make: b"1 1:7 3:31\n0 1:2 2:15\n0 2:9 3:4\n1 1:22 2:5 3:13\n",
    "arff": lambda make: ARFF_HEADER + CSV.partition(b"\n")[2],
    "mtx": lambda make: make.saved(scipy.io.mmwrite, sparse.coo_array(MATRIX)),
    "dense mtx": lambda make: make.saved(scipy.io.mmwrite, MATRIX),
    "h5ad": lambda make: make.h5ad(),
    "hdf5": lambda make: make.hdf5(lambda file: file.update({"group/X": MATRIX})),
    "idx": lambda make: make.idx(MATRIX.astype(np.uint8)),
    "png": lambda make: make.picture(MATRIX.astype(np.uint8)),
    "tiff": lambda make: make.picture(MATRIX.astype(np.uint8), "TIFF"),
    "bmp": lambda make: make.picture(MATRIX.astype(np.uint8), "BMP"),
    "gif": lambda make: make.picture(MATRIX.astype(np.uint8), "GIF"),
    "pgm": lambda make: make.picture(MATRIX.astype(np.uint8), "PPM"),
    "webp": lambda make: make.picture(MATRIX.astype(np.uint8), "WEBP", lossless=True),
    "pictures": lambda make: make.zip(
        {f"s{i // 2}/{i}.png": make.picture(row[None].astype(np.uint8)) for i, row in enumerate(MATRIX)}
    ),
}


@pytest.fixture(scope="session")
def make():
    return Make()


@pytest.fixture(scope="session", params=FORMATS)
def any_format(request, make):
    return FORMATS[request.param](make)


@pytest.fixture(scope="session")
def read():
    """`psvd.read`, which also checks that passing the Reading back gives the same Dataset."""

    def plain(dataset):
        X = dataset.X.toarray() if sparse.issparse(dataset.X) else dataset.X
        return {**vars(dataset), "X": X, "reading": asdict(dataset.reading)}

    def read_twice(source, **overrides):
        source = source.encode() if isinstance(source, str) else source
        dataset = psvd.read(source, **overrides)
        fields = {k: v for k, v in asdict(dataset.reading).items() if k not in ("format", "sheets")}
        np.testing.assert_equal(plain(psvd.read(source, **overrides | fields)), plain(dataset))
        return dataset

    return read_twice
