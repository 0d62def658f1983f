"""Rewrite a matrix pasted from NumPy, MATLAB, Julia or LaTeX as lines of comma-separated values."""

import re

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.wording import quoted

# An optional "A =" and "np.array(", the brackets, and an optional ", dtype=float32)" or ";".
OPENING = re.compile(rb"\s*(?:>>>? ?)?(?:[\w.]+ ?(?:=|<-)\s*)?(?:[\w.]+\(\s*)?(?=[\[{])")
CLOSING = re.compile(rb"[\]}](?:,[\w\s.=(),'\":<>]*)?\s*\)?;?\s*\Z")
INNERMOST = re.compile(rb"[\[{(]([^\[\]{}()]*)[\]})]")
LATEX = re.compile(rb"\\begin\{(?:array\}\{[^}]{0,999}\}|[pbvBV]?matrix\})")
MATLAB_DISPLAY = re.compile(rb"^ *(1\.0+e[+-]\d+ \*|Columns \d+ through \d+) *$", re.MULTILINE)
EXPRESSION = re.compile(rb"[-+.\de]*\d\.?(?:[ij]|[/*^][-+.\d]+)|-?(?:np\.)?pi")
HEAD = 2000  # bytes in which the opening is looked for
TAIL = 200  # and the closing


def unwrap(text: bytes) -> bytes:
    """Return the text as it is, unless it is a matrix in one of those notations."""
    if len(text) > limits.PASTED_BYTES:
        return text
    if MATLAB_DISPLAY.search(text[:HEAD]):
        raise ReadError("MATLAB has scaled or split this matrix for display; paste the output of mat2str(A).")
    if latex := LATEX.search(text[:HEAD]):
        body = text[latex.end() :].partition(rb"\end")[0].replace(rb"\hline", b"")
        return _lines(body.replace(b"&", b" ").split(rb"\\"))
    opening = OPENING.match(text[:HEAD])
    closing = CLOSING.search(text, max(0, len(text) - TAIL))
    if opening and closing and closing.start() > opening.end():
        return _bracketed(text[opening.end() + 1 : closing.start()]) or text
    return text


def _bracketed(inner: bytes) -> bytes | None:
    inner = re.sub(rb"np\.\w+\(([^()]*)\)", rb"\1", inner).replace(b"np.", b"")
    if not inner.lstrip().startswith((b"[", b"{", b"(")):
        if b"]" in inner:  # a header with units in brackets
            return None
        return _lines(re.split(rb"[;\n]", re.sub(rb"\.\.\. *\n", b" ", inner)))
    between = INNERMOST.sub(b"", inner)
    if b"[" in between:
        raise ReadError("The pasted array has more than two dimensions; reshape it to a matrix.")
    return _lines([*INNERMOST.findall(inner), between])


def _lines(rows: list[bytes]) -> bytes:
    split = [re.findall(rb"\"[^\"]*\"|[^\s,;']+", row) for row in rows]
    if any(b"..." in row for row in split):
        raise ReadError('The pasted matrix has "..." in place of values; save it whole, as CSV or npy.')
    if odd := next((cell for row in split for cell in row if EXPRESSION.fullmatch(cell)), None):
        raise ReadError(f"{quoted(odd.decode())} is no plain real number; write each value as a decimal.")
    if len(lengths := {len(row) for row in split if row}) > 1:
        raise ReadError(
            f"The pasted rows have from {min(lengths)} to {max(lengths)} values; give each the same number."
        )
    return b"\n".join(b",".join(row) for row in split if row)
