import shutil

import pytest
from hostile import HOSTILE, NAME
from own_data import PARCELS, by_stripe, write_raster
from stripes import COVER, PATTERNS, where, write_rules, write_stripes

import obia


@pytest.fixture(scope="session")
def _farm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("farm")
    trees = where("class: trees; param leafy = 0.5  of NDVI", "r.ndvi > $leafy")
    odd = where(f"feature: {HOSTILE}", "r.id = 6")
    rules = write_rules(
        folder / "rules", **COVER | {"trees": trees}, buffer=PATTERNS["buffer"], odd=odd
    )
    PARCELS.assign(owner=["Ash", HOSTILE]).to_file(folder / "parcels.gpkg")
    layers = {
        "parcel": folder / "parcels.gpkg",
        "depth": write_raster(folder / "depth.tif", by_stripe(1, 2, 3, 4, 5, 6)),
        "soil": write_raster(folder / "soil.tif", by_stripe(7, 7, 7, 20, 20, 20, dtype="uint8")),
    }
    options = {"gain": 1, "offset": 0, "only_rules": True, "name": NAME, "categorical": ["soil"]}
    scene = write_stripes(folder / "stripes.tif")
    return obia.map(scene, folder / "out", rules=rules, layers=layers, **options).path


@pytest.fixture
def farm(_farm, tmp_path):
    """The stripes with a few rules, three layers and hostile names. Free to change."""
    with obia.open(shutil.copytree(_farm, tmp_path / "out")) as project:
        yield project


@pytest.fixture
def bench(farm):
    with farm.serve(port=0, browser=False, wait=False) as running:
        yield running
