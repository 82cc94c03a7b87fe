"""Bytes to text: sizes, compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from charset_normalizer import from_bytes

from solver.model import checks
from solver.model.errors import FormatError, LimitError, SensorLabError
from solver.readers.options import Log

MAX_BYTES = 50 * 2**20
MAX_DEPTH = 100

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Mac Western",
    "cp850": "DOS Western",
}
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def check_bytes(size: int, what: str = "The file is") -> None:
    if size > MAX_BYTES:
        raise LimitError(f"{what} over 50 MB, the limit.")


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise LimitError(f"The file is nested over {MAX_DEPTH} levels deep, the limit.")


def unpacked(data: bytes) -> bytes:
    """The content of a compressed file, or of a zip of one file. A workbook stays as it is."""
    check_bytes(len(data))
    try:
        for magic, opener in _COMPRESSED.items():
            if data.startswith(magic):
                data = opener(io.BytesIO(data)).read(MAX_BYTES + 1)
                check_bytes(len(data), "The file expands to")
        if not data.startswith(b"PK\x03\x04"):
            return data
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_bytes(sum(entry.file_size for entry in archive.infolist()), "The file expands to")
        names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
        if "[Content_Types].xml" in names:
            return data
        if len(names) != 1 or (data := archive.open(names[0]).read(MAX_BYTES)).startswith(b"PK"):
            raise FormatError(
                "This archive is neither an .xlsx workbook nor a single graph file. "
                "Unpack it, or save it as .xlsx or CSV."
            )
        return data
    except SensorLabError:
        raise
    except (OSError, EOFError, RuntimeError, ValueError, *_ARCHIVE_ERRORS) as error:
        raise FormatError("The compressed file is damaged or cut short.") from error


_ARCHIVE_ERRORS = (zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def decoded(data: bytes, log: Log) -> str:
    """Text with "\\n" for every line end."""
    encoding = log.options.encoding or _marked(data)
    doubtful = encoding is None or encoding in _CODE_PAGES
    if encoding is None:
        encoding = _guessed(data)
        if encoding in _CODE_PAGES:
            log.note(f"The text is not UTF-8; it was read as {_CODE_PAGES[encoding]} ({encoding}).")
    if doubtful:
        others = {name: f"Text as {label}" for name, label in _CODE_PAGES.items()}
        log.offer("encoding", others, encoding)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise FormatError(f"The encoding {checks.shown(encoding)} is not known.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FormatError(f"Line {line}: the text is not valid {encoding}.") from None
    text = re.sub("\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise FormatError("This is neither text nor a supported binary format (xlsx, npy, mat).")
    return text


def _marked(data: bytes) -> str | None:
    """The encoding, where the bytes leave no doubt about it."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(data[:4000]) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _decodes(data, "utf-8"):
        return "utf-8"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data[:200])
    return declared[1].decode() if declared and _decodes(data, declared[1].decode()) else None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _guessed(data: bytes) -> str:
    """Western if its words look like words; on a few names, statistics alone often go wrong."""
    lenient = data[:2_000_000].decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", lenient)) > lenient.count("\ufffd"):
        return "utf-8"  # With a few stray bytes. Any code page would garble all the rest.
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:2_000_000])[:500]
    if (fits := _decodes(data, "cp1252")) and _looks_western(words):
        return "cp1252"
    for encoding in ("mac_roman", "cp850"):
        if _looks_western(words, encoding):
            return encoding
    for match in from_bytes(b" ".join(words), cp_isolation=list(_CODE_PAGES)):
        if match.encoding in _CODE_PAGES and _decodes(data, match.encoding):
            return match.encoding
    return "cp1252" if fits else "cp850"


def _looks_western(words: list[bytes], encoding: str = "cp1252") -> bool:
    for word in (word.decode(encoding, "replace") for word in words):
        foreign = [
            letter for letter in word if not letter.isascii() and letter not in "’‘“”–—°€£\xa0"
        ]
        if len(foreign) > max(1, 0.6 * len(word)) or re.search("[a-z][À-ÞŠŽŸŒ]", word):
            return False
        if any(not unicodedata.name(letter, "").startswith("LATIN") for letter in foreign):
            return False
    return True
