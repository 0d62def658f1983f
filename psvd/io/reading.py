"""How a file was understood. A Dataset keeps this, so the module imports nothing heavy."""

from dataclasses import dataclass, field
from typing import Literal

Role = Literal["variable", "label", "name", "ignore"]


@dataclass(frozen=True)
class Reading:
    """How a file was understood. Each field but `format` and `sheets` is an override of `psvd.read`.

    A field that does not apply to the format is None or empty.
    """

    format: str
    encoding: str | None = None
    separator: str | None = None  # " " stands for any run of blanks
    decimal: str | None = None
    skip: int | None = None  # lines above the header, or above the numbers if there is no header
    header: bool | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # the sheets, arrays or archive members to choose from
    transpose: bool = False
    roles: dict[str, Role] = field(default_factory=dict)  # every column of a table, in the file's order
