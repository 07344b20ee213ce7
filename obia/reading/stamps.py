"""Telling that pixels may have changed, without reading a large file through."""

import hashlib
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from obia.errors import InputError
from obia.reading.gdal import open_raster
from obia.reading.product import Layer

# The file in /vsizip/{FILE}/member or NETCDF:"FILE":variable.
_CONTAINER = re.compile(r'^/vsi\w+/\{(.*)\}/|^\w+:"(.*)":')


def stamp_of(layers: Iterable[Layer], *settings: object) -> str:
    """Of the arrays' values, and the size and times of every file that the layers draw on."""
    facts, seen = list(settings), set[str]()
    for layer in layers:
        facts += [layer.grid, layer.index, layer.nodata]
        if isinstance(layer.source, str):
            stats = [(file, file.stat()) for file in _files(layer.source, seen)]
            # A copy can be given the old file's time of modification, but not its time of change.
            facts += [(file, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in stats]
        else:
            planes = np.ma.getdata(layer.source), np.ma.getmask(layer.source)
            facts += [zlib.crc32(np.ascontiguousarray(plane).data) for plane in planes]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _files(address: str, seen: set[str]) -> Iterator[Path]:
    """A raster's own file or folder, its side files, and the sources of a VRT at any depth."""
    if address in seen:
        return
    seen.add(address)
    inner = _CONTAINER.match(address)
    path = Path(inner[1] or inner[2] if inner else address)
    yield from filter(Path.is_file, [path, *sorted(path.rglob("*"))] if path.is_dir() else [path])
    with suppress(InputError):  # A side file is no raster.
        with open_raster(address) as dataset:
            others = dataset.files
        for other in others:
            yield from _files(other, seen)
