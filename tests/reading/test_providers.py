"""HLS, Planet, Airbus, Copernicus Browser and catalogues: what they declare beats any guess."""

import json
import math

import numpy as np
import pytest
import rasterio
from affine import Affine
from reading.ground import BANDS, TRANSFORM, assert_same_pixels, integers, reflectance, whole, write
from reading.test_encodings import varied

from obia.errors import InputError, ObiaWarning
from obia.grid import compose
from obia.reading import open_scene
from obia.reading.scene import CLEAR, CLOUD, SHADOW, SNOW

pytestmark = pytest.mark.filterwarnings("error::obia.errors.ObiaWarning")

#: So pale that, less 0.1, it looks more like a textbook's ground than it does as it is.
DESERT = varied(0.2, 0.245, 0.29, 0.37, 0.46, 0.41).round(3)


def write_item(folder, assets, name="item", **properties):
    item = {"id": name, "properties": properties, "assets": assets}
    (folder / f"{name}_stac.json").write_text(json.dumps(item))
    return folder / f"{name}_stac.json"


def band_assets(folder, values, **fields):
    for name, band in zip(BANDS, values, strict=True):
        write(folder / f"{name}.tif", band, None)
    return {name: {"href": f"{name}.tif", **fields} for name in BANDS}


@pytest.mark.parametrize("declared", [{"offset": -0.1}, {}])
def test_earth_searchs_word_that_the_offset_is_gone_holds_over_desert(declared, tmp_path):
    stored = np.rint(DESERT * 1e4).astype("uint16")
    assets = band_assets(tmp_path, stored, **{"raster:bands": [{"scale": 0.0001, **declared}]})
    said = {"earthsearch:boa_offset_applied": True, "s2:processing_baseline": "05.09"}
    item = write_item(tmp_path, assets, platform="sentinel-2a", **said)
    for source in (item, tmp_path, tmp_path / "*.tif"):
        assert_same_pixels(whole(source), DESERT)


def test_scale_tags_over_desert_lose_no_offset(tmp_path):
    stored = np.rint(DESERT * 1e4)
    assert_same_pixels(
        whole(write(tmp_path / "a.tif", stored.astype("int16"), scales=1e-4)), DESERT
    )
    path = write(tmp_path / "b.tif", stored.astype("uint16"), scales=1e-4)
    with pytest.warns(ObiaWarning, match="give --offset=-0.1"):
        assert_same_pixels(whole(path), DESERT)
    assert_same_pixels(whole(path, offset=0), DESERT)
    with rasterio.open(path, "r+") as file:
        file.update_tags(scale_factor=0.0001, add_offset=0.0)
    assert_same_pixels(whole(path), DESERT)


def test_an_offset_answers_no_doubt_about_the_gain(tmp_path):
    path = write(tmp_path / "a.tif", reflectance(), scales=0.0001)
    with pytest.warns(ObiaWarning, match="the values are not reflectance"):
        assert_same_pixels(whole(path, offset=0))
    with pytest.warns(ObiaWarning, match="--kind metadata and this --offset a typical pixel"):
        open_scene(path, kind="metadata", offset=0)


def test_an_offset_answers_its_own_half_of_a_double_doubt(tmp_path):
    path = write(tmp_path / "a.tif", np.rint(DESERT * 1e4).astype("uint16"), scales=0.5)
    with pytest.warns(ObiaWarning, match="not reflectance.* offset of 0.1 left in"):
        open_scene(path)
    with pytest.warns(ObiaWarning, match=r"not reflectance.* override this\.$"):
        assert_same_pixels(whole(path, offset=0), DESERT)


def test_a_kind_is_checked_with_the_offset_that_is_given(tmp_path):
    path = write(tmp_path / "a.tif", reflectance() + 3)
    with pytest.warns(ObiaWarning, match="a typical pixel has a reflectance of 3"):
        open_scene(path, kind="reflectance")
    assert_same_pixels(whole(path, kind="reflectance", offset=-3))


@pytest.mark.parametrize(
    ("kind", "numbers"), [("L", "02 03 04 05 06 07"), ("S", "02 03 04 08 11 12")]
)
def test_hls_with_its_fmask_and_beside_its_item(kind, numbers, tmp_path):
    name, assets = f"HLS.{kind}30.T17SQV.2023102T155819.v2.0", {}
    fmask = np.full((30, 30), 64, "uint8")
    fmask[0, :5] = [255, 66, 72, 80, 68]
    layers = dict(
        zip((f"B{n}" for n in numbers.split()), np.rint(DESERT * 1e4).astype("int16"), strict=True)
    )
    for key, values in (layers | {"Fmask": fmask, "SZA": fmask}).items():
        write(tmp_path / f"{name}.{key}.tif", values, None)
        assets[key] = {"href": f"https://example.invalid/{name}.{key}.tif"}
    sources = [tmp_path, tmp_path / "*.tif"]
    for with_item in (False, True):
        sources += [write_item(tmp_path, assets, name, platform="landsat-8")] if with_item else []
        for source in sources:
            scene = open_scene(source)
            assert_same_pixels(block := scene.read(scene.grid.whole), DESERT, fmask != 255)
            assert block.quality[0, :6].tolist() == [CLEAR, CLOUD, SHADOW, SNOW, CLEAR, CLEAR]
            facts = scene.describe()
            assert (scene.name, facts["level"], facts["date"]) == (name, "surface", "2023-04-12")


def test_another_makers_fmask_is_not_read_as_bits(tmp_path):
    classes = np.ones((1, 60, 60), "uint16")
    classes[0, :9] = 3
    path = write(tmp_path / "a.tif", np.concatenate([integers(), classes]), (*BANDS, "fmask"))
    with pytest.warns(ObiaWarning, match="holds classes"):
        assert whole(path).quality is None


@pytest.mark.parametrize(
    ("image", "mask"),
    [
        ("20230412_153000_12_24a1_3B_AnalyticMS_SR_clip", "20230412_153000_12_24a1_3B_udm2_clip"),
        ("composite", "composite_udm2"),
    ],
)
def test_planets_udm2_beside_its_image(image, mask, tmp_path):
    udm2 = np.zeros((8, 60, 60), "uint8")
    udm2[6], udm2[7, 1] = 93, 2
    for column, band in enumerate([7, 5, 2, 1, 3, 4]):
        udm2[band, 0, column] = 1
    path = write(tmp_path / f"{image}.tif", integers()[:4], BANDS[:4])
    write(tmp_path / f"{mask}.tif", udm2, None)
    for source, options in ((path, {}), (tmp_path, {}), (tmp_path / "*.tif", {"bands": BANDS[:4]})):
        assert_same_pixels(block := whole(source, **options), reflectance()[:4], udm2[7] != 1)
        assert block.quality[0, :6].tolist() == [CLEAR, CLOUD, SHADOW, SNOW, CLEAR, CLOUD]
        assert np.count_nonzero(block.quality) == 4


def test_planets_radiance_goes_by_its_metadata_or_is_counts(tmp_path):
    factors = np.array([2e-5, 2.5e-5, 4e-5, 5e-5])
    stored = np.rint(reflectance()[:4] / factors[:, None, None]).astype("uint16")
    path = write(tmp_path / "20230412_153000_0f22_3B_AnalyticMS.tif", stored, None)
    assert open_scene(path).describe()["scaling"]["kind"] == "counts"
    entries = "".join(
        f"<ps:bandSpecificMetadata><ps:bandNumber>{n}</ps:bandNumber><ps:reflectanceCoefficient>"
        f"{factor}</ps:reflectanceCoefficient></ps:bandSpecificMetadata>"
        for n, factor in enumerate(factors, 1)
    )
    path.with_name(f"{path.stem}_metadata.xml").write_text(f'<a xmlns:ps="urn:x">{entries}</a>')
    assert_same_pixels(whole(path), reflectance()[:4])


def write_dimap(folder, stored, order, radiometry=""):
    name, tiles = "SPOT6_MS_202301041030000_ORT_123", ""
    for at in (0, 1):
        placed = compose(TRANSFORM, Affine.translation(30 * at, 0))
        file = f"IMG_{name}_R1C{at + 1}.TIF"
        write(folder / file, stored[order, :, 30 * at : 30 * at + 30], None, transform=placed)
        tiles += (
            f'<Data_File tile_R="1" tile_C="{at + 1}"><DATA_FILE_PATH href="{file}"/></Data_File>'
        )
    channels = zip(("RED", "GREEN", "BLUE", "ALPHA"), order, strict=True)
    display = "".join(f"<{x}_CHANNEL>B{n}</{x}_CHANNEL>" for x, n in channels)
    (folder / f"DIM_{name}.XML").write_text(
        f"<Dimap_Document><Data_Files>{tiles}</Data_Files><IMAGING_DATE>2023-01-04</IMAGING_DATE>"
        f"<Raster_Display><Band_Display_Order>{display}</Band_Display_Order></Raster_Display>"
        f"{radiometry}</Dimap_Document>"
    )
    return folder / f"DIM_{name}.XML"


@pytest.mark.parametrize("order", [[2, 1, 0, 3], [0, 1, 2, 3]])
def test_dimap_gives_the_order_the_tiles_and_the_calibration(order, tmp_path):
    gains, sunlight = np.array([80, 90, 100, 140]), np.array([1983, 1826, 1540, 1095])
    # At perihelion, 0.9833 AU, under a sun 30 degrees high.
    per_count = math.pi * 0.9833**2 / (gains * sunlight * 0.5)
    radiometry = "".join(
        f"<Band_Radiance><BAND_ID>B{n}</BAND_ID><GAIN>{gains[n]}</GAIN><BIAS>0</BIAS></Band_Radiance>"
        f"<Band_Solar_Irradiance><BAND_ID>B{n}</BAND_ID><VALUE>{sunlight[n]}</VALUE>"
        "</Band_Solar_Irradiance>"
        for n in range(4)
    ) + "".join(
        f"<Located_Geometric_Values><LOCATION_TYPE>{place}</LOCATION_TYPE><Solar_Incidences>"
        f"<SUN_ELEVATION>{sun}</SUN_ELEVATION></Solar_Incidences></Located_Geometric_Values>"
        for place, sun in (("Top Center", 25), ("Center", 30))
    )
    stored = np.rint(reflectance()[:4] / per_count[:, None, None]).astype("uint16")
    dim = write_dimap(tmp_path, stored, order, radiometry)
    for source in (dim, tmp_path, tmp_path / "*.TIF"):
        assert_same_pixels(whole(source), reflectance()[:4])
    first = next(tmp_path.glob("*R1C1.TIF"))
    assert_same_pixels(whole(first, sensor="spot6"), reflectance()[:4, :, :30])
    first.unlink()
    with pytest.raises(InputError, match=r"R1C1\.TIF, which is missing"):
        open_scene(dim)


def test_an_airbus_image_without_its_metadata_has_red_first(tmp_path):
    write_dimap(tmp_path, integers(), [2, 1, 0, 3]).unlink()
    assert_same_pixels(whole(tmp_path), reflectance()[:4])


@pytest.mark.parametrize(("dtype", "top"), [("uint16", 65535), ("uint8", 255), ("float32", 1)])
@pytest.mark.parametrize(
    ("dataset", "numbers"),
    [("Sentinel-2_L2A", (2, 3, 4, 8, 11, 12)), ("Landsat_8-9_L2", (2, 3, 4, 5, 6, 7))],
)
def test_a_copernicus_browser_download(dataset, numbers, dtype, top, tmp_path):
    mask = np.ones((30, 30))
    mask[:4] = 0
    for number, band in zip(numbers, DESERT * top, strict=True):
        stored = np.stack([band if top == 1 else np.rint(band), mask]).astype(dtype)
        name = f"2023-06-01-00_00_2023-06-01-23_59_{dataset}_B{number:02}_(Raw).tiff"
        write(tmp_path / name, stored, None)
    values, valid, _ = whole(tmp_path)
    np.testing.assert_array_equal(valid, mask)
    np.testing.assert_allclose(values, DESERT * mask, atol=0.0021 if top == 255 else 1e-6)


@pytest.mark.parametrize("properties", [{"platform": "landsat-5", "instruments": ["mss"]}, {}])
def test_an_mss_items_nir09_is_its_near_infrared(properties, tmp_path):
    keys = {"green": 1, "red": 2, "nir08": 4, "nir09": 3}
    for at in keys.values():
        write(tmp_path / f"{at}.tif", integers()[at], None)
    assets = {
        key: {"href": f"{at}.tif", "raster:bands": [{"scale": 1e-4}]} for key, at in keys.items()
    }
    scene = open_scene(write_item(tmp_path, assets, **properties))
    assert scene.bands == ("green", "red", "rededge2", "nir")
    assert_same_pixels(scene.read(scene.grid.whole), reflectance()[[1, 2, 4, 3]])


@pytest.mark.parametrize("properties", [{"platform": "sentinel-2a"}, {}])
def test_each_band_of_an_item_is_taken_at_its_finest(properties, tmp_path):
    assets = {}
    for step in (6, 2, 1):
        for number, band in zip((2, 3, 4, 8, 11, 12), integers(), strict=True):
            key, placed = f"B{number:02}_{step}0m", compose(TRANSFORM, Affine.scale(step))
            write(tmp_path / f"{key}.tif", band[::step, ::step], None, transform=placed)
            assets[key] = {"href": f"{key}.tif"}
    assert_same_pixels(whole(write_item(tmp_path, assets, **properties)))
