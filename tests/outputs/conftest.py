import pytest
import rasterio
from hostile import HOSTILE, NAME
from rasterio.windows import Window
from stripes import where, write_rules

import obia
from graphstore import Graph
from obia.sample import RALEIGH


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """A corner of the shipped scene with a hole of no data, and hostile names. Only for reading."""
    folder = tmp_path_factory.mktemp("town")
    with rasterio.open(RALEIGH) as whole:
        values = whole.read(window=Window(0, 0, 90, 70))
        values[:, 30:34, 40:46] = 0
        profile = whole.profile | {"width": 90, "height": 70, "nodata": 0}
        with rasterio.open(folder / "town.tif", "w", **profile) as raster:
            raster.write(values)
            raster.descriptions = whole.descriptions
    rules = write_rules(
        folder / "rules",
        greenery=where("feature: greenery", "r.ndvi > 0.5"),
        verge="// feature: verge\nMATCH (wood:Patch {cover: 'trees'})-[:TOUCHES]-(open:Patch)"
        "<-[:PART_OF]-(:Region)<-[:CROSSES]-(road:Road) WHERE open.cover <> 'trees' "
        "RETURN wood, open, road",
        estate="// feature: estate\nMATCH (verge:Verge) RETURN verge",
        odd_class=where(f"class: {HOSTILE}; scheme: mine", "r.id % 2 = 0"),
        odd_feature=where(f"feature: {HOSTILE}", "r.id < 4"),
    )
    with obia.map(folder / "town.tif", folder / "out", name=NAME, rules=rules, levels=1) as project:
        yield project


@pytest.fixture(scope="session")
def graph(town):
    return Graph.open(town.path / "graph")


@pytest.fixture(scope="session")
def labels(town):
    """The region ids, and their transform."""
    with rasterio.open(town.path / "regions.tif") as raster:
        return raster.read(1), raster.transform
