"""Bring text in any encoding to UTF-8 with Unix line ends."""

import codecs
import re

from charset_normalizer import from_bytes

from psvd.io.errors import ReadError
from psvd.wording import quoted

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
CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1e]")
WORD = re.compile(rb"[@-\xff]+")  # in East Asian pages, a second byte can be any of these


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str, list[str]]:
    """Return the text, the encoding that it was in, and notes."""
    is_ascii = data.isascii()
    encoding = encoding or _declared(data) or ("utf-8" if is_ascii else _guess(data))
    text = data if is_ascii and encoding == "utf-8" else _transcode(data, encoding)
    text = text.removeprefix(codecs.BOM_UTF8)
    sample = text[:SAMPLE_BYTES]
    if len(CONTROL.findall(sample)) > max(1, len(sample) // 25):
        raise ReadError(
            "This is neither text nor a format that psvd knows; save it as CSV, xlsx, Parquet, npy or PNG."
        )
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Padding of fixed-width exports, and the end-of-file mark of DOS.
    text = text.replace(b"\0", b"").removesuffix(b"\x1a")
    return text, encoding, _notes(text, encoding)


def _declared(data: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of a digit or a Latin letter is zero.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > 0.6 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None


def _guess(data: bytes) -> str:
    if _decodes(data, "utf-8"):
        return "utf-8"
    # Digits say nothing of the language, so only the words with other bytes than ASCII are judged.
    start = max(0, re.search(rb"[\x80-\xff]", data).start() - 30)  # type: ignore[union-attr]
    words = b" ".join(word for word in WORD.findall(data, start, start + SAMPLE_BYTES) if not word.isascii())
    # A detector needs prose. A few accents among Latin letters are better served by the commonest page.
    if not re.search(rb"[\x80-\xff]{4}", words):
        for encoding in LATIN_PAGES:
            if _decodes(data, encoding) and _looks_latin(words.decode(encoding)):
                return encoding
    for match in from_bytes(words, cp_isolation=CODE_PAGES):
        if _decodes(data, match.encoding):
            return match.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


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


def _transcode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        raise ReadError(
            f'The text is not valid {quoted(encoding)}; set encoding to the right one, such as "cp1252".'
        ) from error
    except (LookupError, ValueError) as error:
        raise ReadError(
            f'{quoted(encoding)} is not a text encoding; set encoding to one such as "utf-8" or "cp1252".'
        ) from error


def _notes(text: bytes, encoding: str) -> list[str]:
    if codecs.lookup(encoding).name.startswith("utf") or text.isascii():
        return []
    return [f"Read the text as {encoding}; if names look garbled, set encoding."]
