"""How a file was understood. A Dataset keeps this, so the module imports nothing heavy."""

from dataclasses import dataclass, field
from typing import Any, Literal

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
    file_roles: dict[str, Role] | None = None  # the same before transposing, pivoting or stacking
    keep_columns: list[str] | None = None
    drop_rows: list[str] | None = None
    drop_where: dict[str, list[str]] | None = None
    label_rows: int | None = None
    header_rows: int | None = None
    table: int | None = None
    pivot: dict[str, Any] | None = None
    stack: bool | str = False
    below_limit: float | None = None
    missing_values: list[float] | None = None
