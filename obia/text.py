"""Text files as editors and spreadsheets save them."""

import codecs
import re
import unicodedata
from functools import partial
from itertools import islice
from pathlib import Path

from obia.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_text(data: bytes, name: str) -> str:
    """Decode UTF-8 or UTF-16, with or without a mark; drop padding; end lines with ``\\n``."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        head = data[:200].rstrip(b"\0")
        if head[1::2].count(0) > len(head) // 4:
            encoding = "utf-16-le"
        elif head[::2].count(0) > len(head) // 4:
            encoding = "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: the text is not UTF-8 or UTF-16, and a code page cannot be "
            "told from the bytes. Save the file as UTF-8."
        ) from None
    return text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, *, limit_bytes: int) -> str:
    """Read a typed file, refusing one larger than ``limit_bytes`` before reading it all."""
    try:
        with path.open("rb") as file:
            # In pieces, since Windows sets aside all the memory that a read asks for.
            data = b"".join(islice(iter(partial(file.read, 2**20), b""), limit_bytes // 2**20 + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limit_bytes:
        raise InputError(f"{path} is larger than the limit of {limit_bytes:,} bytes for its kind.")
    return decode_text(data, str(path))


def key(text: str) -> str:
    """A name less its case, spaces and punctuation: "Built-up" and "built_up" are one."""
    return re.sub(r"[\s_\-\"'\ufeff\u200b]+", "", unicodedata.normalize("NFKC", text).casefold())


def spreadsheet_text(text: str) -> str:
    """With an apostrophe before whatever a spreadsheet would run as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
