"""Decodes text as Windows, spreadsheets and GIS software save it."""

import codecs
import re
import unicodedata
from pathlib import Path

from hazmap.errors import InputError, located
from hazmap.io.limits import MAX_TEXT_BYTES, at_most
from hazmap.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_HIGH_BYTES = bytes(range(128, 256))
_ARABIC_WORD = re.compile(r"(?<![A-Za-zÀ-ÿ])[\u0621-\u064a]{2,}(?![A-Za-zÀ-ÿ])")
_FRENCH = re.compile("[àâçéèêëîïôùûüœÀÂÇÉÈÊÎÔŒ°²³’«»\u00a0]")


def read_text(path: Path, encoding: str | None = None) -> str:
    """A whole file, with accents in their composed form."""
    with located(path):
        at_most(path.stat().st_size, MAX_TEXT_BYTES, Text("bytes of text"), Text("Save it as a GeoPackage."))
        raw = path.read_bytes()
        name = known_encoding(encoding) if encoding else guess_encoding(raw)
        try:
            return unicodedata.normalize("NFC", raw.decode(name)).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeError as error:
            line = raw[: getattr(error, "start", 0)].count(b"\n") + 1
            remedy = Text("Save the file as UTF-8, or give its `encoding`.")
            raise InputError(
                Text("the text is not all {name}", name=name), remedy, place=Text("line {line}", line=line)
            ) from None


def known_encoding(name: str) -> str:
    """Python's name for an encoding."""
    try:
        b"a".decode(codec := codecs.lookup(f"cp{name}" if name.isdigit() else name).name, "replace")
    except (LookupError, ValueError):
        raise InputError(Text("unknown encoding {name!r}", name=name), "Use utf-8, utf-16, cp1252 or cp1256.") from None
    return codec


def guess_encoding(raw: bytes) -> str:
    """By its mark, else UTF-8 if it mostly is, else the code page in which it reads as Arabic or French.

    >>> [guess_encoding(text.encode(page)) for text, page in [("École", "cp1252"), ("مدرسة été", "cp1256")]]
    ['cp1252', 'cp1256']
    """
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if abs(even - odd) > len(raw[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return guess_code_page(raw)


def guess_code_page(raw: bytes) -> str:
    """The same, for bytes that are known not to be UTF-16."""
    high = len(raw) - len(raw.translate(None, _HIGH_BYTES))
    if not high or 2 * sum(map(len, _UTF8_LETTER.findall(raw))) > high:
        return "utf-8"
    if _ARABIC_WORD.search(raw.decode("cp1256")):
        return "cp1256"
    return max(("cp1252", "cp850", "mac-roman"), key=lambda page: len(_FRENCH.findall(raw.decode(page, "replace"))))
