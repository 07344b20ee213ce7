"""Cloud-optimised files and STAC items by URL."""

import itertools
import json
import pickle
import warnings

import numpy as np
import pytest
from reading.ground import BANDS, assert_same_pixels, integers, reflectance, whole, write
from reading.server import serving
from reading.test_refusals import write_vrt

import obia
from obia.cli import main
from obia.errors import InputError
from obia.reading import open_scene, remote, stack

pytestmark = pytest.mark.filterwarnings("error::obia.errors.ObiaWarning")

SECRET = "sv=2021&sig=t0pS3cret%2Fx%3D"
BOX = (600_000, 3_958_200, 601_800, 3_960_000)
COG = {"driver": "COG", "blocksize": 128, "compress": "none"}


@pytest.fixture
def web(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "WAITS_S", (0, 0, 0))
    write(tmp_path / "www" / "a.tif", np.tile(integers(), (1, 4, 4)), **COG)
    with serving(tmp_path / "www") as server:
        yield server


def write_item(web, href, name="item.json", tiles=1):
    assets = {}
    for band, values in zip(BANDS, integers(offset=1000), strict=True):
        write(web.folder / f"{band}.tif", np.tile(values, (tiles, tiles)), None, **COG)
        scaling = [{"scale": 0.0001, "offset": -0.1}]
        assets[band] = {"href": href(f"{band}.tif"), "raster:bands": scaling}
    (web.folder / name).write_text(json.dumps({"id": "one", "assets": assets}))
    return web.folder / name


def test_only_the_window_of_a_cog_is_read(web):
    path = write(web.folder / "large scene.tif", np.tile(integers(), (1, 20, 20)), **COG)
    assert_same_pixels(whole(f"{web.url}/large scene.tif", bbox=BOX))
    assert web.sent < path.stat().st_size / 30


@pytest.mark.parametrize("name", ["item.json", "S2B_17SQV_20230412_0_L2A"])
@pytest.mark.parametrize("relative", [True, False])
def test_only_the_window_of_an_items_assets_is_read(name, relative, web):
    web.signature = SECRET
    write_item(
        web, lambda file: f"./{file}" if relative else f"{web.url}/{file}?{SECRET}", name, 15
    )
    assert_same_pixels(whole(f"{web.url}/{name}?{SECRET}", bbox=BOX))
    assert web.sent < 6 * (web.folder / "red.tif").stat().st_size / 10


def test_a_list_of_band_urls_and_a_dem(web):
    write_item(web, str)
    write(web.folder / "dem.tif", np.full((60, 60), 71, "int16"), None)
    scene = open_scene([f"{web.url}/{band}.tif" for band in BANDS], dem=f"{web.url}/dem.tif")
    assert_same_pixels(scene.read(scene.grid.whole))
    assert (scene.layers["elevation"].read(scene.grid.whole) == 71).all()


def test_a_signature_is_neither_stored_nor_shown(web, tmp_path, capfd):
    warnings.filterwarnings("ignore", "The cover is doubtful")
    web.signature = SECRET
    write_item(web, lambda file: f"{web.url}/{file}?{SECRET}")
    write(web.folder / "dem.tif", np.full((60, 60), 71, "int16"), None)
    dem = ["--dem", f"{web.url}/dem.tif?{SECRET}", "--bbox", ",".join(map(str, BOX))]
    login = web.url.replace("//", "//me:t0pS3cret@")
    assert (
        main(["map", f"{web.url}/item.json?{SECRET}", "-o", str(tmp_path / "out" / "x"), *dem]) == 0
    )
    assert main(["batch", f"{login}/a.tif?{SECRET}", "-o", str(tmp_path / "out"), *dem]) == 0
    assert main(["info", f"{web.url}/a.tif?{SECRET}", "--format", "json", *dem]) == 0
    web.fault = lambda method, name, start: 403 if start else None
    assert main(["map", f"{web.url}/a.tif?{SECRET}", "-o", str(tmp_path / "failed")]) == 1
    assert main(["map", f"{web.url}/b.tif?{SECRET}", "-o", str(tmp_path / "failed")]) == 1
    assert "S3cret" not in "".join(capfd.readouterr())
    files = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    assert not [path for path in files if b"S3cret" in path.read_bytes() + bytes(path)]
    with obia.open(tmp_path / "out" / "a") as project:
        assert project.manifest["source"]["path"] == f"{web.url}/a.tif"
    assert not (tmp_path / "failed").exists()


@pytest.mark.parametrize("fault", [503, 429, "cut"])
def test_a_server_that_fails_now_and_then(fault, web):
    write_item(web, str)
    turn = itertools.count()
    web.fault = lambda *_: fault if next(turn) in (0, 2, 5, 9, 12) else None
    assert_same_pixels(whole(f"{web.url}/item.json"))
    turn = itertools.count()
    assert_same_pixels(whole(f"{web.url}/a.tif"), np.tile(reflectance(), (1, 4, 4)))


def test_a_signature_that_holds_for_get_alone(web):
    web.fault = lambda method, *_: 403 if method == "HEAD" else None
    assert_same_pixels(whole(f"{web.url}/a.tif", bbox=BOX))


@pytest.mark.parametrize(
    ("fault", "beyond", "cause"),
    [
        (404, 0, "answers 404 Not Found. Check the address"),
        (403, 0, "answers 403.*signature has expired"),
        (503, 0, "in 4 tries: the server answers 503"),
        ("no ranges", 0, "does not send parts"),
        (500, 100_000, "fails to send a part"),
        ("cut", 100_000, "fails to send a part"),
    ],
)
def test_a_server_that_keeps_failing_is_one_clear_error(fault, beyond, cause, web):
    web.fault = lambda method, name, start: fault if start >= beyond else None
    with pytest.raises(InputError, match=cause):
        open_scene(f"{web.url}/a.tif")
    web.fault = lambda *_: None
    assert_same_pixels(whole(f"{web.url}/a.tif", bbox=BOX))


def test_a_server_that_has_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "WAITS_S", (0, 0, 0))
    with serving(tmp_path) as web:
        url = f"{web.url}/a.tif"
    with pytest.raises(InputError, match="no answer from the server"):
        open_scene(url)


def test_a_file_that_was_replaced_is_read_anew(web):
    before = open_scene(f"{web.url}/a.tif", bbox=BOX).stamp()
    write(web.folder / "a.tif", np.tile(integers()[:, ::-1], (1, 4, 4)), **COG)
    scene = open_scene(f"{web.url}/a.tif", bbox=BOX)
    assert_same_pixels(scene.read(scene.grid.whole), reflectance()[:, ::-1])
    assert scene.stamp() != before


def test_a_scene_on_the_web_travels_to_a_worker(web, monkeypatch):
    monkeypatch.setattr(stack, "_KEEP_BYTES", 0)
    scene = pickle.loads(pickle.dumps(open_scene(f"{web.url}/a.tif", bbox=BOX)))
    assert_same_pixels(scene.read(scene.grid.whole))


def test_a_local_file_reaches_the_network_only_when_allowed(web, tmp_path):
    item = write_item(web, lambda file: f"{web.url}/{file}").rename(tmp_path / "item.json")
    for source in (item, write_vrt(tmp_path / "a.vrt", f"/vsicurl/{web.url}/a.tif")):
        web.sent = 0
        with pytest.raises(InputError, match="--allow-network"):
            open_scene(source)
        assert web.sent == 0
        assert_same_pixels(whole(source, allow_network=True))


def test_a_file_on_the_web_cannot_name_one_on_this_machine(web, tmp_path):
    local = write(tmp_path / "private.tif", integers())
    write_vrt(web.folder / "b.tif", local)
    with pytest.raises(InputError, match="not a GeoTIFF"):
        open_scene(f"{web.url}/b.tif")
    write_item(web, lambda _: local.as_uri())
    with pytest.raises(InputError, match="The bands of"):
        open_scene(f"{web.url}/item.json")


def test_an_asset_in_a_bucket_is_read_by_its_other_address(web):
    item = write_item(web, lambda file: f"s3://bucket/{file}")
    with pytest.raises(InputError, match="no HTTP address"):
        open_scene(f"{web.url}/item.json")
    content = json.loads(item.read_text())
    for band, asset in content["assets"].items():
        asset["alternate"] = {"https": {"href": f"{web.url}/{band}.tif"}}
    item.write_text(json.dumps(content))
    assert_same_pixels(whole(f"{web.url}/item.json"))
