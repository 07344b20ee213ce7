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


#: With these, the patches are: 1 water, 2 trees (regions 2 and 3), 3 bare, 4 trees, 5 bare.
COVER = {
    "water": where("class: water", "r.ndvi < 0.0"),
    "trees": where("class: trees", "r.ndvi > 0.5"),
    "bare": where("class: bare", "0.0 < r.ndvi < 0.5"),
}
#: Feature rules that return nodes, in each of the ways that they can.
PATTERNS = {
    "buffer": """// feature: buffer
// param least_m = 100
MATCH (soil:Patch {cover: 'bare'})-[t:TOUCHES]-(wood:Patch {cover: 'trees'})
  -[:TOUCHES]-(water:Patch {cover: 'water'})
WHERE t.border_m > $least_m AND (wood.nir > 0.9 OR 0.1 < wood.ndvi < 0.95)
RETURN soil, wood, water""",
    "edge": """// feature: edge
// each: match
MATCH (wood:Patch:Trees)-[:TOUCHES]-(soil:Patch:Bare) RETURN *""",
    "track": """// feature: track
MATCH p = (:Region {id: 4})-[:TOUCHES*2]-(:Region {id: 6}) RETURN p AS way""",
    "glade": """// feature: glade
MATCH (soil:Patch {cover: 'bare'})-[t:TOUCHES]-(wood:Patch {cover: 'trees'})
WITH soil, collect(wood) AS woods, sum(t.border_m) AS wooded_m WHERE wooded_m > 200
RETURN soil, wooded_m""",
    "nested": """// feature: nested
MATCH (leaf:Region {id: 2}) ((a)-[:TOUCHES]-(b) WHERE b.nir > 0.2){1,2} (:Region {id: 4})
CALL (leaf) { MATCH (leaf)-[:TOUCHES]-(wood:Region) WHERE wood.nir > 0.45 RETURN DISTINCT wood }
OPTIONAL MATCH (wood)-[:TOUCHES]-(soil:Region:Bare) WHERE soil.red < 0.3
OPTIONAL MATCH (wood)-[:TOUCHES]-(none:Region) WHERE none.nir > 2
RETURN DISTINCT wood, soil""",
    "estate": """// feature: estate
MATCH (buffer:Buffer), (track:Track), (sand:Region {id: 6})
RETURN [buffer, track] AS parts, sand
UNION MATCH (sand:Region {id: 6}), (pond:Patch:Water) RETURN pond AS parts, sand""",
}
