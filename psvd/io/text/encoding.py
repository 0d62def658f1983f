"""Bring text in any encoding to UTF-8 with Unix line ends."""

import codecs
import re
from collections import Counter
from itertools import islice

from charset_normalizer import from_bytes

from psvd.io.errors import ReadError, wrong_encoding
from psvd.wording import counted, quoted

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# The code pages that spreadsheets save in. Offered every codec, the detector picks exotic ones.
LATIN_PAGES = ["cp1252", "cp1250"]
CODE_PAGES = [*LATIN_PAGES, "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"]
CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950"]
SAMPLE_BYTES = 1 << 16
JUDGED_BYTES = 2000
MOSTLY = 0.6
HARDLY = 0.1
LONGEST_WORD = 30  # bytes
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1e]")
MOST_CONTROL = 0.04  # the share of control characters above which a file is not text
JUDGED_RUNS = 100_000
BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
FOREIGN_WORD = re.compile(rb"[\x80-\xff]{4}")
COLOUR_CODE = re.compile(rb"\x1b\[[\d;]*m")
FENCE = re.compile(rb"\s*```[\w-]*\n")
STRAY = re.compile("[\udc80-\udcff]")  # how Python keeps a byte that it could not decode
WORD = re.compile(rb"[@-\xff]+")  # in East Asian pages, a second byte can be any of these


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str, list[str]]:
    """Return the text, the encoding that it was in, and notes."""
    is_ascii = data.isascii()
    encoding = encoding or _declared(data) or ("utf-8" if is_ascii else _guess(data))
    text, notes = (data, []) if is_ascii and encoding == "utf-8" else _transcode(data, encoding)
    text = text.removeprefix(codecs.BOM_UTF8)
    sample = text[:SAMPLE_BYTES]
    if len(CONTROL.findall(sample)) > max(1, MOST_CONTROL * len(sample)):
        raise ReadError(
            "This is neither text nor a format that psvd knows; save it as CSV, xlsx, Parquet, npy or PNG."
        )
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Padding of fixed-width exports, and the end-of-file mark of DOS.
    text = text.replace(b"\0", b"").removesuffix(b"\x1a")
    return _as_copied(text), encoding, notes + _notes(text, encoding)


def opening(data: bytes, size: int) -> bytes:
    """Return about `size` bytes of whole lines, decoded well enough to recognise a format by."""
    text = data[:size].decode(_declared(data) or "utf-8", errors="replace").encode()
    text = text.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if len(data) > size and b"\n" in text:
        text = text.rpartition(b"\n")[0]
    return _as_copied(text) + b"\n"


def _as_copied(text: bytes) -> bytes:
    """Take off what copying adds: the colours of a terminal, and the fence around a block of Markdown."""
    if b"\x1b[" in text[:SAMPLE_BYTES]:
        text = COLOUR_CODE.sub(b"", text)
    if fence := FENCE.match(text):
        text = text[fence.end() :].rstrip().removesuffix(b"\n```")
    return text


def decode_name(name: bytes, default: str) -> str:
    """Decode the name of a file in an archive that does not say how it is encoded."""
    if _decodes(name, "utf-8"):
        return name.decode()
    # A few accents may be in any of the Latin pages, but a whole word of high bytes is another script.
    return name.decode(_guess(name) if FOREIGN_WORD.search(name) else default, errors="replace")


def _declared(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of a digit or a Latin letter is zero.
    even, odd = data[0:JUDGED_BYTES:2], data[1:JUDGED_BYTES:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > MOSTLY * len(high) and low.count(0) < HARDLY * len(low):
            return encoding
    return None


def _guess(data: bytes) -> str:
    if _decodes(data, "utf-8") or _is_mostly_utf8(data):
        return "utf-8"
    # Digits say nothing of the language, so only the words with other bytes than ASCII are judged.
    start = max(0, BEYOND_ASCII.search(data).start() - LONGEST_WORD)  # type: ignore[union-attr]
    words = b" ".join(word for word in WORD.findall(data, start, start + SAMPLE_BYTES) if not word.isascii())
    # A detector needs prose. A few accents among Latin letters are better served by the commonest page.
    if not FOREIGN_WORD.search(words):
        for encoding in LATIN_PAGES:
            if _decodes(data, encoding) and _looks_latin(words.decode(encoding)):
                return encoding
    for match in from_bytes(words, cp_isolation=CODE_PAGES):
        if _decodes(data, match.encoding):
            return match.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _is_mostly_utf8(data: bytes) -> bool:
    """In a code page, a run of bytes beyond ASCII is seldom valid UTF-8 from end to end."""
    if data.decode(errors="ignore").isascii():
        return False
    runs = Counter(match[0] for match in islice(BEYOND_ASCII.finditer(data), JUDGED_RUNS))
    valid = sum(count for run, count in runs.items() if _decodes(run, "utf-8"))
    return 2 * valid >= runs.total()


def _looks_latin(words: str) -> bool:
    """The wrong page puts signs and capitals inside words: "Bia³ystok", "£ódŸ"."""
    return not re.search(
        r"[¡-®±-³¶-¿ˆ-˝][a-zà-ÿ]{2}|[a-z][ŒŸŠŽ¹¿]|[ƒ„†‡‚]", re.sub(r"(^| )[¡¿«]", " ", words)
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _transcode(data: bytes, encoding: str) -> tuple[bytes, list[str]]:
    try:
        return data.decode(encoding).encode(), []
    except UnicodeError as error:
        is_utf8 = codecs.lookup(encoding).name in ("utf-8", "utf-8-sig")
        if is_utf8 and (data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data)):
            return _without_strays(data)
        raise wrong_encoding(encoding) from error
    except (LookupError, ValueError) as error:
        raise ReadError(
            f'{quoted(encoding)} is not a text encoding; set encoding to one such as "utf-8" or "cp1252".'
        ) from error


def _without_strays(data: bytes) -> tuple[bytes, list[str]]:
    """A stray byte in UTF-8 was most likely pasted in from a Windows program."""
    text = data.decode(errors="surrogateescape")
    first = STRAY.search(text)
    line = 1 + text.count("\n", 0, first.start() if first else 0)
    text, count = STRAY.subn(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return text.encode(), [
        f"Read {counted(count, 'stray byte')} in UTF-8 text as cp1252, from line {line:,}."
    ]


def _notes(text: bytes, encoding: str) -> list[str]:
    if codecs.lookup(encoding).name.startswith("utf") or text.isascii():
        return []
    return [f"Read the text as {encoding}; if names look garbled, set encoding."]
