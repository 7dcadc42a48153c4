"""From bytes to text. A few names cannot show a code page, so a doubtful one is asked for."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from koon.errors import InputError, option

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
OFFERED = "cp1252 cp1250 cp1251 cp1253 cp1254 gbk cp932 cp949 big5 cp850 mac_roman"
# The accented letters of western and of northern Europe. A word that mixes them is suspect.
ALPHABETS = ("àáâãäçèéêëìíîïñòóôõöùúûüÿœß", "æøåäöüé")
SIGNS = "€£¥¢°±µ×½¼¾²³ºª–—‘’“”„«»™®©§·•…\xa0\xad"


def decode(path: Path, data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding was guessed."""
    if encoding is not None:
        return _as_told(path, data, encoding), []
    marked = [name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)][:1]
    if not marked and data[:200].count(0) > len(data[:200]) / 4:
        marked = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    if (text := _try(data, marked[0] if marked else "utf-8")) is not None:
        return text, []
    if marked or 0 in data:
        raise InputError(f"{path} is not text, nor a workbook; save it as .xlsx or CSV UTF-8")
    text = _try(data, "cp1252")
    words = re.findall(r"[A-Za-z]*[^\0-\x7f][A-Za-z\x80-\uffff]*", text or "")
    if text is not None and all(map(_looks_western, words)):
        note = "the file is not UTF-8, so it was read as Windows-1252; if accented names look wrong"
        return text, [f"{note}, give " + option("encoding")]
    sample = b" ".join(re.findall(rb"[@-~]*[\x80-\xff][@-~\x80-\xff]*", data)[:3])
    advice = option("encoding")
    for name in OFFERED.split():
        if _try(data, name) and (text := _try(sample, name)):
            advice += "\n  " + option("encoding", name) + " " * (11 - len(name)) + repr(text[:60])
    raise InputError(f"{path} is not UTF-8, and its code page is unclear; give " + advice)


def _as_told(path: Path, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff").rstrip("\x1a")
    except (LookupError, TypeError):
        raise InputError(f"encoding is {encoding!r}; name one such as cp1250 or gbk") from None
    except ValueError:
        raise InputError(f"{path} is not in the encoding {encoding!r}; try another") from None


def _try(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return None if "\0" in (text := data.decode(encoding)) else text.rstrip("\x1a")
    return None


def _looks_western(word: str) -> bool:
    if re.search(r"[£¥¢±µ½¼¾³¹§©][a-z]{3}|[A-Za-z][£¥¢±½¼¾³¹§][a-z]|[ìÌ]\w|[^\0-\x7f]{4}", word):
        return False
    letters = [c for c in word.lower() if not c.isascii() and c not in SIGNS]
    if len(letters) > 1 and len(letters) == len(word):
        return False
    return any(set(letters) <= set(alphabet) for alphabet in ALPHABETS)
