"""Files in a folder, in an archive or on the web, listed and read where they lie."""

import os
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO
from urllib.parse import unquote, urljoin, urlsplit
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from obia.errors import InputError
from obia.reading.limits import MAX_FILES, MAX_METADATA_BYTES
from obia.reading.product import Address
from obia.reading.remote import Reply, fetch, web_address, without_secrets
from obia.text import decode_text

_ARCHIVE = re.compile(r"\.(zip|tar|tgz|tar\.gz)$", re.IGNORECASE)
_ARCHIVE_FAULTS = (
    OSError,
    EOFError,
    RuntimeError,
    zlib.error,
    tarfile.TarError,
    zipfile.BadZipFile,
)
# A SAFE inside a download folder keeps its bands five folders down.
_DEPTH = 6
#: What is first asked of a file on the web.
START_BYTES = 1024


@dataclass(frozen=True)
class File:
    """A file on disk, or the ``member`` of the archive at ``path``."""

    path: Path
    member: str | None = None
    #: Whether the user lets it point at the network.
    network: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return str(self.place)

    @cached_property
    def place(self) -> PurePosixPath:
        """The path that the file would have if its archive were a folder."""
        return PurePosixPath(self.path.as_posix(), self._inner)

    @cached_property
    def name(self) -> str:
        return self.place.name

    @property
    def address(self) -> Address:
        if self.member is None:
            return Address(str(self.path), self.network)
        kind = "zip" if _is_zip(self.path) else "tar"
        return Address(f"/vsi{kind}/{{{self.path}}}/{self._inner}", self.network)

    @property
    def _inner(self) -> str:
        return posixpath.normpath((self.member or "").replace("\\", "/")).lstrip("/")

    def beside(self, relative: str) -> "File":
        if self.member is None or Path(relative).is_absolute():
            return File(self.path.parent / relative, network=self.network)
        return replace(self, member=posixpath.join(posixpath.dirname(self.member), relative))

    def head(self, size: int) -> bytes:
        """The first ``size`` bytes."""
        try:
            with self._open() as stream:
                return stream.read(size)
        except (*_ARCHIVE_FAULTS, KeyError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot read {self}: {reason}.") from None

    def text(self) -> str:
        data = self.head(MAX_METADATA_BYTES + 1)
        if len(data) > MAX_METADATA_BYTES:
            raise InputError(
                f"{self} is larger than the limit of {MAX_METADATA_BYTES:,} bytes for metadata."
            )
        return decode_text(data, str(self))

    def xml(self) -> Element:
        """The file's root element, with namespaces dropped from all tags."""
        try:
            return parse_xml(self.text().lstrip())
        except expat.ExpatError as error:
            raise InputError(f"{self} is not usable XML ({error}). Download it again.") from None

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        if self.member is None:
            with self.path.open("rb") as stream:
                yield stream
        elif _is_zip(self.path):
            with zipfile.ZipFile(self.path) as zipped, zipped.open(self.member) as member:
                yield member
        else:
            with tarfile.open(self.path) as archive:
                found = next(
                    (m for m in archive if File(self.path, m.name).place == self.place), None
                )
                content = archive.extractfile(found) if found else None
                if content is None:
                    raise KeyError("no such file in the archive")
                yield content


@dataclass(frozen=True)
class WebFile(File):
    """A file at an HTTP address. ``path`` only gives it a name and a folder."""

    url: str = field(default="", repr=False)

    @classmethod
    def at(cls, url: str) -> "WebFile":
        return cls(Path(unquote(without_secrets(url).partition(":/")[2])), url=url)

    def __str__(self) -> str:
        return without_secrets(self.url)

    @property
    def address(self) -> Address:
        if not self._start.ranged:
            raise InputError(
                f"The server of {self} does not send parts of a file (HTTP range requests). "
                "Download the file and give its path."
            )
        return Address(f"/vsicurl/{self.url}", version=self._start.version)

    def beside(self, relative: str) -> "WebFile":
        """A signature for a whole folder also serves the files that a relative link names."""
        url, query = urljoin(self.url, relative), urlsplit(self.url).query
        if query and not (urlsplit(relative).netloc or urlsplit(relative).query):
            url += f"?{query}"
        if (web := web_address(url)) is None:
            raise InputError(f"{self} links to {without_secrets(url)}, which is not on the web.")
        return WebFile.at(web)

    def head(self, size: int) -> bytes:
        return (self._start if size <= START_BYTES else fetch(self.url, size)).data[:size]

    @cached_property
    def _start(self) -> Reply:
        return fetch(self.url, START_BYTES, ranged=True)


def is_archive(path: Path) -> bool:
    return bool(_ARCHIVE.search(path.name)) and path.is_file()


def product_name(path: Path) -> str:
    """A file's or folder's name without the endings that only say how it is packed."""
    name = _ARCHIVE.sub("", path.name)
    if name == path.name and not path.is_dir():
        return path.stem
    return re.sub(r"\.safe$", "", name, flags=re.IGNORECASE)


def list_files(home: File) -> list[File]:
    """Every file in a folder or archive, sorted, without hidden ones."""
    path = home.path
    try:
        files = list(islice(_walk(path) if path.is_dir() else _members(path), MAX_FILES + 1))
    except _ARCHIVE_FAULTS as error:
        raise InputError(
            f"Cannot read the archive {path} ({str(error).splitlines()[0]}). "
            "It is damaged or incomplete: download it again."
        ) from None
    if len(files) > MAX_FILES:
        raise InputError(
            f"{path} holds more than the limit of {MAX_FILES:,} files. Give one product's folder."
        )
    shown = (replace(file, network=home.network) for file in files if not file.name.startswith("."))
    return sorted(shown, key=natural_order)


def files_in(folder: Path) -> list[File]:
    """The files directly in ``folder``; none if it cannot be listed."""
    _, _, names = next(os.walk(folder), ("", [], []))
    files = (File(folder / name) for name in names if not name.startswith("."))
    return sorted(files, key=natural_order)


def files_beside(file: File) -> list[File]:
    if isinstance(file, WebFile):
        return []
    return [replace(other, network=file.network) for other in files_in(file.path.parent)]


def _walk(root: Path) -> Iterator[File]:
    for folder, folders, names in os.walk(root):
        deep = len(Path(folder).relative_to(root).parts) >= _DEPTH
        folders[:] = [] if deep else [name for name in folders if not name.startswith(".")]
        yield from (File(Path(folder, name)) for name in names)


def _members(path: Path) -> Iterator[File]:
    if _is_zip(path):
        with zipfile.ZipFile(path) as zipped:
            yield from (File(path, m.filename) for m in zipped.infolist() if not m.is_dir())
    else:
        with tarfile.open(path) as archive:
            yield from (File(path, member.name) for member in archive if member.isfile())


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def natural_order(file: File | Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file).lower())


def parse_xml(data: bytes | str) -> Element:
    """Prefixes are dropped unread, since many writers fail to declare them."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError("it declares entities")

    parser, tree = expat.ParserCreate(), TreeBuilder()
    parser.StartElementHandler = lambda tag, keys: tree.start(tag.rpartition(":")[2], keys)
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler, parser.EntityDeclHandler = tree.data, refuse
    parser.Parse(data, True)
    return tree.close()
