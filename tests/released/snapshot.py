"""Record what a release offers and stores. Run it with that release's psvd, and a new folder as argument."""

import contextlib
import inspect
import io
import json
import pickle
import pkgutil
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
from scipy import sparse

import psvd
from psvd.cli import main
from psvd.cli.arguments import analysis_parser
from psvd.cli.parser import dashboard_parser

CSV = b"name,kind,a,b,c\nn1,x,1.5,2,9\nn2,x,3,4.5,7\nn3,y,5,9,8\nn4,y,2,1,3.5\nn5,x,7,3,1\nn6,y,4,4,4.25\n"


def parameters(function):
    """Each named parameter, with its kind and, if it is plain, its default."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            is_plain = isinstance(parameter.default, bool | int | float | str | None)
            default = repr(parameter.default) if is_plain else None
            described.append([parameter.name, parameter.kind != parameter.KEYWORD_ONLY, default])
    return described


def module_names():
    """The names that each module directly under psvd defines or exports."""
    found = {}
    for entry in pkgutil.iter_modules(psvd.__path__):
        if entry.name.startswith("_"):
            continue
        module = import_module(f"psvd.{entry.name}")
        imports = "".join(line for line in inspect.getsource(module).splitlines() if " import " in line)
        imported = set(imports.replace(",", " ").replace("from", " ").split()) | {"annotations"}
        own = [
            name
            for name, value in vars(module).items()
            if not name.startswith("_") and name not in imported and not inspect.ismodule(value)
        ]
        found[module.__name__] = sorted({*own, *getattr(module, "__all__", ())})
    return found


def public_callables():
    yield from ((name, getattr(psvd, name)) for name in psvd.__all__)
    yield from ((f"tuning.{name}", getattr(psvd.tuning, name)) for name in psvd.tuning.__all__)
    yield from ((f"datasets.{name}", getattr(psvd.datasets, name)) for name in ("load", "synthetic"))


def signatures():
    found = {}
    for name, value in public_callables():
        if inspect.isfunction(value) or (inspect.isclass(value) and not issubclass(value, Warning)):
            found[name] = parameters(value)
        for member in vars(value) if inspect.isclass(value) else ():
            if not member.startswith(("_", "set_")) and callable(getattr(value, member)):
                found[f"{name}.{member}"] = parameters(getattr(value, member))
    return found


def flags():
    parsers = {"": dashboard_parser(), "svd": analysis_parser("svd"), "pca": analysis_parser("pca")}
    return {name: sorted(parser._option_string_actions) for name, parser in parsers.items()}


def json_output(command):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as printed:
        (path := Path(folder) / "table.csv").write_bytes(CSV)
        main([command, str(path), "--json"])
    return json.loads(printed.getvalue())


def objects():
    data = psvd.read(CSV, name="table.csv")
    pca = psvd.pca(data.X, 2, scale=True)
    with warnings.catch_warnings(action="ignore"):
        unconverged = psvd.svd(data.X, 2, itmax=1)
    return {
        "dataset": data,
        "sparse dataset": psvd.Dataset(sparse.csr_array(data.X), data.columns),
        "svd": psvd.svd(data.X, 2),
        "krylov": psvd.svd(data.X, 2, method="krylov"),
        "unconverged": unconverged,
        "pca": pca,
        "autoencoder": pca.autoencoder,
        "model": psvd.Model.of(pca, data),
        "log model": psvd.Model.of(psvd.pca(np.log1p(data.X)), data, log1p=True),
        "PowerPCA": psvd.PowerPCA(2, whiten=True).fit(data.X),
        "PowerSVD": psvd.PowerSVD(2).fit(data.X),
        "prediction": psvd.tuning.predict([3, 2, 1]),
        "suggestion": psvd.tuning.suggest(data.X),
    }


def attributes(value):
    """The public attributes that are numbers, text or arrays of them, as plain lists."""
    found = {}
    for name in (name for name in dir(value) if not name.startswith("_")):
        attribute = getattr(value, name, None)
        if isinstance(attribute, bool | int | float | str | np.ndarray | np.generic):
            found[name] = np.asarray(attribute).tolist()
    return found


if __name__ == "__main__":
    folder, stored = Path(sys.argv[1]), objects()
    (folder / "objects.pickle").write_bytes(pickle.dumps(stored))
    stored["log model"].save(folder / "log_model.npz")
    data = stored["dataset"]
    record = {
        "modules": module_names(),
        "signatures": signatures(),
        "flags": flags(),
        "json": {command: json_output(command) for command in ("svd", "pca")},
        "attributes": {name: attributes(value) for name, value in stored.items()},
        "scores": {
            **{name: stored[name].transform(data).tolist() for name in ("model", "log model")},
            **{name: stored[name].transform(data.X).tolist() for name in ("PowerPCA", "PowerSVD")},
        },
    }
    lines = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in record.items()
    ]
    (folder / "record.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
