"""A scene small enough to work out by hand: six upright stripes, each 6 x 12 pixels of 10 m."""

import numpy as np
import rasterio
from affine import Affine

BANDS = ("green", "red", "nir")
WATER, LEAF, SOIL = (0.05, 0.03, 0.01), (0.06, 0.03, 0.40), (0.15, 0.20, 0.25)
LUSH, SAND = (0.09, 0.04, 0.60), (0.35, 0.40, 0.45)
#: West to east, so region ids run from 1 to 6 in this order.
SPECTRA = (WATER, LEAF, LUSH, SOIL, LEAF, SAND)
STRIPE_M2 = 60 * 120.0


def write_stripes(path, spectra=SPECTRA):
    values = np.repeat(np.array(spectra, "float32").T[:, None, :], 6, axis=2).repeat(12, axis=1)
    profile = {"count": 3, "height": 12, "width": values.shape[2], "dtype": "float32"}
    transform = Affine(10, 0, 500_000, 0, -10, 5_000_000)
    with rasterio.open(path, "w", crs="EPSG:32632", transform=transform, **profile) as raster:
        raster.write(values)
        raster.descriptions = BANDS
    return path


def write_rules(folder, **texts):
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.cypher").write_text(text, encoding="utf-8")
    return folder


def where(header, condition="true", extra=""):
    """A rule over regions with this header and condition."""
    lines = "".join(f"// {line}\n" for line in header.split("; "))
    return (
        f"{lines}MATCH (r:Region {{scene: $scene}})\nWHERE {condition}\nRETURN r.id AS id{extra}\n"
    )


def column(project, name, label="Region"):
    table = project.query_arrow(f"MATCH (n:{label}) RETURN n.{name} AS x ORDER BY n.id")
    return table["x"].to_pylist()


def contents(folder):
    """Every file of a project that a user can see, with its bytes."""
    files = (p for p in folder.rglob("*") if p.is_file() and ".obia" not in p.parts)
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in files}
