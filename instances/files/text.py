"""Reading a file's bytes, and the one place that decodes them."""

import codecs
import re
import warnings
from pathlib import Path

MAX_BYTES = 1 << 30

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Western text has a few accented letters among plain ones. Any other code page, read as
# Windows-1252, gives runs of them, rare letters, or symbols inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[À-ÖØ-öø-ÿ]{3}|[ŠšŽžŸƒÐðÞþ†‡ˆ‰˜¤¦¨¬¯¸\ufffd]|[a-z][À-ÖØ-Ý]"
    r"|[^\x00-\x7f\xa0À-ÿŒœ’´–—“„«‘¿¡°ºª·][A-Za-zÀ-ÿ]|[A-Za-z][‚„“‘¡¿¢£¥§±µ¶¹¼½¾]"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(path: str | Path) -> bytes:
    """Return the content of a file or pipe of at most `MAX_BYTES`."""
    too_large = ValueError(f"{path}: the file is past the limit of {MAX_BYTES:,} bytes")
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise too_large
        content = bytearray()
        with Path(path).open("rb") as file:
            while block := file.read(1 << 22):
                content += block
                if len(content) > MAX_BYTES:
                    raise too_large
    except OSError as error:
        raise ValueError(f"cannot read {path}: {(error.strerror or str(error)).lower()}") from None
    return bytes(content)


def read_text(path: str | Path, encoding: str | None = None, *, lenient: bool = False) -> str:
    """Return a file's text, with "\\n" for every line end and no byte-order mark.

    A byte-order mark decides the encoding, then `encoding`. With neither, the text may be UTF-8,
    UTF-16 or, with a warning, Western text in Windows-1252. `lenient` accepts any code page in
    silence, and is for formats in which only comments and names go beyond ASCII.
    """
    return decode(read_bytes(path), str(path), encoding, lenient=lenient)


def decode(content: bytes, name: str, encoding: str | None = None, *, lenient: bool = False) -> str:
    """Decode the content of the file `name`, as `read_text` does."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    declared = marked or encoding or _unmarked_utf16(content)
    try:
        text = content.decode(declared or "utf-8")
    except LookupError:
        raise ValueError(f"{name}: --encoding {encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        if declared:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise ValueError(
                f"{name}, line {line}: the text is cut short or is not in the encoding {declared}"
            ) from None
        text = _refuse_binary(content.decode("cp1252", "replace"), name)
        if not lenient:
            _vouch_for_western(text, name)
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")  # DOS ends a file with Ctrl-Z
    return _refuse_binary(re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text, name)


def _unmarked_utf16(content: bytes) -> str | None:
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) // 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _refuse_binary(text: str, name: str) -> str:
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ValueError(f"{name}, line {line}: this is binary data, not text")
    return text


def _vouch_for_western(text: str, name: str) -> None:
    if found := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ValueError(
            f"{name}, line {line}: the text is not UTF-8, and its encoding is ambiguous; "
            "name it with --encoding, such as cp1250, cp1251, cp1252 or shift_jis"
        )
    warnings.warn(
        f"{name} is not UTF-8 and was read as Windows-1252; --encoding names another encoding",
        stacklevel=4,
    )
