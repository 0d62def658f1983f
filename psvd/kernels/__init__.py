"""Choose, for each Pythran source in this folder, the fastest build that this processor can run."""

from importlib import import_module
from types import ModuleType

import numpy as np


def targets() -> list[str]:
    """Name the builds that are safe to load here, fastest first."""
    simd = np.show_config(mode="dicts").get("SIMD Extensions", {})
    features = {*simd.get("baseline", ()), *simd.get("found", ())}
    # NumPy names the level itself from 2.4 on, and its parts before.
    has_v3 = "X86_V3" in features or {"AVX2", "FMA3", "F16C"} <= features
    return ["v3", "baseline"] if has_v3 else ["baseline"]


def load(source: str) -> ModuleType:
    """Import a compiled build of `source`, or failing that the source itself."""
    for target in targets():
        try:
            return import_module(f"{__name__}._{source}_{target}")
        except ImportError:
            continue
    return import_module(f"{__name__}.{source}")


core = load("dense")
compiled = hasattr(core, "__pythran__")
