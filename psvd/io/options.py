"""The overrides of `read` that tell how to get at the contents of a file, checked once."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from psvd.io.errors import ReadError
from psvd.wording import listing


@dataclass(frozen=True)
class Options:
    """None leaves a choice to the reader. A format passes over the options that do not apply to it."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    skip: int | None = None
    header: bool | None = None
    sheet: str | None = None
    colour: bool = False
    max_side: int | None = None

    def __post_init__(self) -> None:
        self._require("encoding", isinstance(self.encoding, str), 'a name such as "utf-8" or "cp1252"')
        self._require("separator", _is_separator(self.separator), 'one character, such as "," or ";"')
        self._require("decimal", self.decimal in (".", ","), '"." or ","')
        self._require("skip", isinstance(self.skip, Integral) and self.skip >= 0, "0 or more lines")
        self._require("header", self.header in (True, False), "true or false")
        self._require("sheet", isinstance(self.sheet, str), "the name of a sheet")
        self._require("max_side", isinstance(self.max_side, Integral) and self.max_side > 0, "1 or more")

    def _require(self, option: str, valid: bool, rule: str) -> None:
        value = getattr(self, option)
        if value is not None and not valid:
            raise ReadError(f"{option}={value!r} cannot be used; set {option} to {rule}.")

    def choose_sheet(self, sheets: Sequence[str], default: str) -> str:
        if self.sheet is None:
            return default
        if self.sheet not in sheets:
            raise ReadError(f'The file has no "{self.sheet}"; set sheet to one of {listing(sheets)}.')
        return self.sheet


def _is_separator(value: object) -> bool:
    return isinstance(value, str) and len(value) == 1 and value.isascii() and value not in '"\r\n\0'
