"""What cannot be read gets one message that names the cause."""

import json
import tarfile
import zipfile

import numpy as np
import pytest
import rasterio
from reading.ground import BANDS, SIDE, TRANSFORM, UTM, assert_same_pixels, integers, whole, write

from obia.errors import InputError
from obia.reading import limits, open_scene


def write_vrt(path, source, side=SIDE):
    bands = "".join(
        f'<VRTRasterBand dataType="UInt16" band="{n}"><Description>{name}</Description>'
        f'<SimpleSource><SourceFilename relativeToVRT="1">{source}</SourceFilename>'
        f"<SourceBand>{n}</SourceBand></SimpleSource></VRTRasterBand>"
        for n, name in enumerate(BANDS, 1)
    )
    path.write_text(
        f'<VRTDataset rasterXSize="{side}" rasterYSize="{side}"><SRS>EPSG:32617</SRS>'
        f"<GeoTransform>600000,30,0,3960000,0,-30</GeoTransform>{bands}</VRTDataset>"
    )
    return path


def test_a_local_file_that_points_at_the_network_is_refused_without_a_call(address, tmp_path):
    item = tmp_path / "item.json"
    item.write_text(json.dumps({"assets": {"red": {"href": f"{address}/red.tif?key=secret"}}}))
    inner = write_vrt(tmp_path / "inner.vrt", f"/vsicurl/{address}/a.tif")
    for source in (
        item,
        inner,
        write_vrt(tmp_path / "outer.vrt", inner.name),
    ):
        with pytest.raises(InputError, match="only local files") as error:
            open_scene(source)
        assert "secret" not in str(error.value)
    service = tmp_path / "tiles.xml"
    service.write_text(f"<GDAL_WMTS><GetCapabilitiesUrl>{address}</GetCapabilitiesUrl></GDAL_WMTS>")
    with pytest.raises(InputError, match="Cannot read"):
        open_scene(service)


def test_a_stac_asset_is_found_beside_the_item_by_its_name(address, tmp_path):
    for name, band in zip(BANDS, integers(), strict=True):
        write(tmp_path / f"{name}.tif", band, None)
    assets = {name: {"href": f"{address}/tiles/{name}.tif?key=1"} for name in BANDS}
    (tmp_path / "item.json").write_text(json.dumps({"assets": assets}))
    assert_same_pixels(whole(tmp_path / "item.json"))


def test_a_vrt_needs_its_sources(tmp_path):
    vrt = write_vrt(tmp_path / "a.vrt", "a.tif")
    with pytest.raises(InputError, match=r"a\.tif, which is missing"):
        open_scene(vrt)
    write(tmp_path / "a.tif", integers())
    assert_same_pixels(whole(vrt))
    with pytest.raises(InputError, match="refers to itself"):
        open_scene(write_vrt(vrt, "a.vrt"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.tif", b"", "damaged or incomplete"),
        ("a.tif", b"<html>Please log in</html>", "damaged or incomplete"),
        ("a.zip", b"PK\3\4 cut short", "damaged or incomplete"),
        ("a.tar", b"not a tar" * 99, "damaged or incomplete"),
        ("a.tar.bz2", b"BZh", "Unpack it first"),
        ("a.json", b"{", "not usable JSON"),
        ("a.json", b"[1]", "not one STAC item"),
        ("a.json", b'{"assets": {"red": 3}}', "not a well-formed STAC item"),
        ("a_MTL.txt", b"GROUP = L1", "not a whole Landsat MTL"),
        ("a_MTL.xml", b"<a>", "not usable XML"),
        ("a_MTL.xml", b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares entities"),
    ],
)
def test_broken_files(name, content, cause, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        open_scene(tmp_path / name)


def test_missing_cut_short_and_empty_images(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        open_scene(tmp_path / "a.tif")
    with pytest.raises(InputError, match="holds no image"):
        open_scene(tmp_path)
    with pytest.raises(InputError, match="no valid pixels"):
        open_scene(write(tmp_path / "a.tif", 0 * integers()))
    path = write(tmp_path / "a.tif", integers(), None)
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(InputError, match="damaged or incomplete"):
        open_scene(path, bands=BANDS)
    with pytest.raises(InputError, match="complex"):
        open_scene(write(tmp_path / "radar.tif", integers().astype("complex64")))


def test_limits_are_met_before_any_pixel_is_read(tmp_path):
    write(tmp_path / "a.tif", integers())
    vast = write_vrt(tmp_path / "vast.vrt", "a.tif", side=2_000_000_000)
    with pytest.raises(InputError, match=r"too large.*--bbox"):
        open_scene(vast)
    assert_same_pixels(whole(vast, bbox=(600_000, 3_958_200, 601_800, 3_960_000)))
    with pytest.raises(InputError, match="limit of 2,000"):
        open_scene(np.ones((limits.MAX_BANDS + 1, 14, 14)))
    with (tmp_path / "a_MTL.txt").open("wb") as file:
        file.truncate(limits.MAX_METADATA_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        open_scene(tmp_path / "a_MTL.txt")


def test_an_archives_own_paths_are_never_written(tmp_path):
    image, folder = write(tmp_path / "image.tif", integers()), tmp_path / "in" / "here"
    folder.mkdir(parents=True)
    with (
        zipfile.ZipFile(folder / "a.zip", "w") as zipped,
        tarfile.open(folder / "a.tar", "w") as tar,
    ):
        for add in (zipped.write, tar.add):
            add(image, "deep/scene.tif")
            add(image, "../stray.txt")
    for archive in ("a.zip", "a.tar"):
        assert_same_pixels(whole(folder / archive))
    assert not list(tmp_path.rglob("stray.txt")) and not list(tmp_path.rglob("deep"))


def test_limits_on_files_and_blocks(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as zipped:
        for at in range(limits.MAX_FILES + 1):
            zipped.writestr(str(at), b"")
    with pytest.raises(InputError, match="limit of 50,000 files"):
        open_scene(tmp_path / "a.zip")
    strip = {"width": 70_000, "height": 70_000, "blockysize": 69_000, "compress": "lzw"}
    placed = {"crs": UTM, "transform": TRANSFORM, "count": 1, "dtype": "uint16", "sparse_ok": True}
    rasterio.open(tmp_path / "a.tif", "w", **strip, **placed).close()
    with pytest.raises(InputError, match="Save it with tiles"):
        open_scene(tmp_path / "a.tif")


def test_a_vector_file_whose_name_pyogrio_would_cut_short(tmp_path):
    (tmp_path / "new!.geojson").write_text("{}")
    with pytest.raises(InputError, match="Use another name"):
        open_scene(write(tmp_path / "a.tif", integers()), aoi=tmp_path / "new!.geojson")
