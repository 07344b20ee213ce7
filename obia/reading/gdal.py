"""Opening rasters with GDAL: local files only, and its faults as messages."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader

from obia.errors import InputError, silence
from obia.reading.files import File, refuse_remote

# Formats whose small local file only describes a web service or an index of other addresses.
_SERVICE_DRIVERS = frozenset(
    [
        "DAAS",
        "EEDAI",
        "GTI",
        "HTTP",
        "KMLSUPEROVERLAY",
        "NGW",
        "OGCAPI",
        "PLMOSAIC",
        "PLSCENES",
        "PostGISRaster",
        "STACIT",
        "STACTA",
        "WCS",
        "WMS",
        "WMTS",
    ]
)
_OPTIONS = {
    # Allowing one impossible address turns GDAL's network file systems off.
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    # Otherwise GDAL leaves an index file beside a .tar.gz.
    "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO",
}
_MAX_NESTING = 8


@contextmanager
def open_raster(address: str) -> Iterator[DatasetReader]:
    """A dataset for this thread alone. Closing it frees what GDAL cached of it."""
    silence(NotGeoreferencedWarning)
    try:
        with (
            rasterio.Env(**_OPTIONS),
            DatasetReader(address, driver=_file_drivers(), sharing=False) as dataset,
        ):
            yield dataset
    except RasterioError as error:
        raise InputError(
            f"Cannot read {address} as a raster ({str(error.__cause__ or error).rstrip('.')}). "
            "If it is an image, it is damaged or incomplete: copy or download it again."
        ) from None


def check_sources(file: File, depth: int = 0) -> None:
    """Refuse a VRT that draws on the network or on a missing file, before GDAL follows it."""
    may_be_vrt = file.name.lower().endswith(".vrt") if file.member else not file.path.is_dir()
    if not may_be_vrt or b"<VRTDataset" not in file.head(1024):
        return
    if depth > _MAX_NESTING:
        raise InputError(f"{file} refers to itself, or nests VRTs over {_MAX_NESTING} deep.")
    root = file.xml()
    raw = {child for band in root.iter() if "Raw" in band.get("subClass", "") for child in band}
    sources: set[File] = set()
    for element in root.iter():
        if element.tag.lower() not in ("sourcefilename", "sourcedataset"):
            continue
        address = (element.text or "").strip()
        refuse_remote(address, f"A source of {file}")
        relative = {key.lower(): v for key, v in element.items()}.get("relativetovrt") == "1"
        source = file.beside(address) if relative else File(Path(address))
        if source.member is not None or source.path.exists():
            sources.update(() if element in raw else [source])
        elif not address.startswith("/vsi") and ":" not in address[2:]:
            raise InputError(f"{file} draws on {source}, which is missing. Put it back there.")
    for source in sources:
        check_sources(source, depth + 1)
        with open_raster(source.address):
            pass


@cache
def _file_drivers() -> list[str]:
    with rasterio.Env() as env:
        return [name for name in env.drivers() if name not in _SERVICE_DRIVERS]
