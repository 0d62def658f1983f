"""The modules of earlier releases, and where their names are now. Old programs and pickles rely on this."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A module that was split lists all its parts.
MOVED = {
    "approximation": ["analysis.approximation"],
    "autoencoder": ["analysis.autoencoder"],
    "choosing": ["analysis.rank"],
    "classical": ["solvers.classical"],
    "cleaning": ["data.cleaning"],
    "components": ["analysis.pca"],
    "dataset": ["data.dataset"],
    "datasets": ["data.datasets"],
    "demonstrations": ["teaching.demonstrations"],
    "diagnosis": ["solvers.diagnosis"],
    "driver": ["solvers.driver", "solvers.adapters"],
    "estimators": ["analysis.estimators"],
    "factors": ["solvers.factors"],
    "film": ["tuning.playback"],
    "krylov": ["solvers.krylov"],
    "locations": ["data.locations"],
    "model": ["analysis.model"],
    "orthogonal": ["solvers.orthogonal"],
    "paper": ["teaching.paper"],
    "power": ["solvers.power"],
    "race": ["tuning.race"],
    "recording": ["tuning.recording"],
    "reference": ["solvers.reference"],
    "statistics": ["analysis.statistics"],
    "sweeping": ["tuning.grid"],
    "tables": ["analysis.tables"],
    "theory": ["solvers.rates"],
    "verify": ["solvers.verify"],
}
RENAMED = {
    "film": {"Film": "Playback", "film": "play_back"},
}


class _Finder(MetaPathFinder, Loader):
    """Python asks this finder before it looks for a file."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, inside = name.partition(".")
        return ModuleSpec(name, self) if package == "psvd" and inside.split(".")[0] in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        _, old, *submodule = module.__name__.split(".")
        parts = [import_module(".".join(["psvd", new, *submodule])) for new in MOVED[old]]
        if len(parts) == 1 and old not in RENAMED:
            sys.modules[module.__name__] = parts[0]  # the very same module, under a second name
            return
        names = {name: value for part in reversed(parts) for name, value in vars(part).items()}
        names |= {then: names[now] for then, now in RENAMED.get(old, {}).items()}
        vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


sys.meta_path.insert(0, _Finder())
