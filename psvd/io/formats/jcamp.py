"""JCAMP-DX, the exchange format of spectrometers. Each spectrum of a file becomes a row.

A line of XYDATA is an x and then several y, which may be packed: a letter stands for the sign and first digit
of a value (SQZ), of a difference from the value before (DIF), or of a number of repeats (DUP). A line that
ends in a difference is checked by the next, which begins with the same value again.
"""

import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError, unsupported
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.text.encoding import to_utf8
from psvd.wording import counted, quoted

SIGNED_DIGITS = [str(digit) for digit in (*range(10), *range(-1, -10, -1))]
SQZ = dict(zip("@ABCDEFGHIabcdefghi", SIGNED_DIGITS, strict=True))
DIF = dict(zip("%JKLMNOPQRjklmnopqr", SIGNED_DIGITS, strict=True))
DUP = dict(zip("STUVWXYZs", "123456789", strict=True))
PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\?")
PACKED = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]\d\d(?!\d))?|[@%A-Za-s]\d*\.?\d*|\?")
RECORD = re.compile(r"^[ \t]*##([^=\n]*)=(.*?)(?=^[ \t]*##|\Z)", re.MULTILINE | re.DOTALL)
TABLES = ("XYDATA", "XYPOINTS", "PEAKTABLE")
KIND = "JCAMP-DX file"


class Spectrum(NamedTuple):
    title: str
    x: np.ndarray
    y: np.ndarray


def read(data: bytes, options: Options) -> Contents:
    text, encoding, notes = to_utf8(data, options.encoding)
    spectra = []
    fields: dict[str, str] = {}
    for label, value in RECORD.findall(re.sub(r"\$\$.*", "", text.decode())):
        label = re.sub(r"[\s\-/_]", "", label).upper()
        if label == "NTUPLES":
            raise unsupported(KIND, "NTUPLES, as for complex or 2D spectra", "export the spectrum as CSV")
        if label == "TITLE":
            fields = {}
        fields[label] = value.strip()
        if label in TABLES:
            spectra.append(_spectrum(fields, fields[label]))
            limits.check_values(len(spectra) * len(spectra[-1].y))
    if not spectra:
        raise ReadError(f"This {KIND} holds no spectrum; export one as XYDATA, or as CSV.")
    axis = max((spectrum.x for spectrum in spectra), key=len)
    alike = [spectrum for spectrum in spectra if np.array_equal(spectrum.x, axis)]
    if len(alike) < len(spectra):
        notes.append(f"Left out {counted(len(spectra) - len(alike), 'block')} with another axis.")
    return StoredArray(
        np.array([spectrum.y for spectrum in alike]),
        columns=[f"{x:.8g}" for x in axis],
        row_names=[spectrum.title or f"spectrum {k + 1}" for k, spectrum in enumerate(alike)],
        reading=Reading("jcamp", encoding),
        notes=notes,
    )


def _spectrum(fields: dict[str, str], table: str) -> Spectrum:
    def number(label: str, default: str = "") -> float:
        return float((fields.get(label) or default).replace(",", "."))

    form, _, lines = table.partition("\n")
    if "," in fields.get("FIRSTX", ""):  # against the standard, some programs write decimal commas
        lines = re.sub(r"(?<=\d),(?=\d)", ".", lines)
    if "++" in form:
        count = int(number("NPOINTS"))
        limits.check_shape((1, count))
        x = np.linspace(number("FIRSTX"), number("LASTX"), count)
        y = np.array(_ordinates(lines, count), float)
    elif form.replace(" ", "") in ("(XY..XY)", "(X,Y..X,Y)"):
        x, y = np.array([_value(token) for token in PLAIN.findall(lines)], float).reshape(-1, 2).T
        x = x * number("XFACTOR", "1")
        _check_count(len(x), int(number("NPOINTS", str(len(x)))))
    else:
        raise unsupported(KIND, f"a table of the form {quoted(form)}", "export the spectrum as CSV")
    return Spectrum(" ".join(fields.get("TITLE", "").split()), x, y * number("YFACTOR", "1"))


def _ordinates(lines: str, count: int) -> list[Decimal]:
    """Decimals keep sums of differences exact, so that the checks can be."""
    # "E" may begin an exponent or a packed value. Packed data shows itself by other letters, or by the count.
    if not re.search(r"[@%A-DF-Za-df-s]", lines):
        plain = [_value(token) for line in lines.split("\n") for token in PLAIN.findall(line)[1:]]
        if len(plain) == count:
            return plain
    values: list[Decimal] = []
    is_checked = False
    for line in filter(str.strip, lines.split("\n")):
        own, ends_in_difference = _unpack(PACKED.findall(line)[1:], count)
        if is_checked and own:
            # Some programs end with a check of 0, whatever the last value was.
            if own[0] != values[-1] and len(values) < count:
                raise ReadError(f"This {KIND} fails its own check at {quoted(line)}; export it again.")
            del own[0]
        values += own
        is_checked = ends_in_difference
        if len(values) > count:
            break
    _check_count(len(values), count)
    return values


def _check_count(found: int, declared: int) -> None:
    if found != declared:
        raise ReadError(f"This {KIND} declares {declared:,} points but holds {found:,}; export it again.")


def _unpack(tokens: list[str], most: int) -> tuple[list[Decimal], bool]:
    """Return the values of one line, and whether the last was given as a difference."""
    values: list[Decimal] = []
    step = None
    for token in tokens:
        letter, rest = token[0], token[1:]
        if letter in DUP:
            for _ in range(min(int(DUP[letter] + rest), most + 2 - len(values)) - 1):
                values.append(values[-1] + (step or 0))
        elif letter in DIF:
            step = Decimal(DIF[letter] + rest)
            values.append(values[-1] + step)
        else:
            step = None
            values.append(_value(SQZ.get(letter, letter) + rest))
    return values, step is not None


def _value(token: str) -> Decimal:
    return Decimal("NaN" if token == "?" else token)
