"""Release 0.1.0 gave some columns poorer names. Programs and models that use those names keep working."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from psvd.data.shaping.overrides import Shaping
from psvd.io.table.cells import unique_names

ONCE_NUMBERED = ("arff", "mat", "hdf5")  # their columns were "column 1", "column 2", …


def former_names(file_format: str, header: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """Map each former name to the present one. `header` is the header row before any joining."""
    formerly = unique_names([""] * len(names) if file_format in ONCE_NUMBERED else header)
    in_use = set(names)
    return {then: now for then, now in zip(formerly, names, strict=True) if then not in in_use}


def with_present_names(shaping: Shaping, former: Mapping[str, str]) -> Shaping:
    return replace(shaping, roles={former.get(name, name): role for name, role in shaping.roles.items()})
