"""Cover, shadows, buildings and trees of a drawn suburb, whose truth is known."""

import numpy as np
import pytest
import suburb
from runs import assert_same_map, raster
from scipy.spatial.distance import cdist

import obia
from obia.cover import COVER_CODES

RGB = ("red", "green", "blue")


def features(project, kind, more=""):
    return project.query(
        f"MATCH (f:Feature {{kind: '{kind}'}}) RETURN f.id AS id, f.x AS x, f.y AS y, "
        f"f.area_m2 AS area_m2{more}"
    )


def paired(found, planted, metres=2.0):
    """The found things in the order of the planted ones, of which each must have just one."""
    apart = cdist(suburb.places(planted), found[["x", "y"]])
    assert (len(found), (apart < metres).sum(axis=1).tolist()) == (len(planted), [1] * len(planted))
    return found.iloc[apart.argmin(axis=1)]


def recalls(project, drawn, where=True):
    cover = raster(project.path / "cover.tif")
    names = np.unique(drawn.cover[where])
    return {n: (cover[(drawn.cover == n) & where] == COVER_CODES[n]).mean() for n in names}


@pytest.mark.parametrize(
    ("pixel_m", "bands", "kind", "pack"),
    [
        (0.5, suburb.BANDS, "photo", "fine"),
        (0.5, RGB, "photo", "fine_rgb"),
        (0.12, RGB, "photo", "fine_rgb"),
        (0.3, ("nir", "red", "green"), "photo", "fine"),
        (0.6, suburb.BANDS, "counts", "fine"),
        (1.0, suburb.BANDS, "reflectance", "fine"),
    ],
)
def test_it_maps_with_no_options(pixel_m, bands, kind, pack, tmp_path):
    drawn = suburb.paint(pixel_m)
    with obia.map(drawn.write(tmp_path / "a.tif", bands, kind), tmp_path / "out") as project:
        assert project.manifest["pack"] == pack
        assert min(recalls(project, drawn).values()) > 0.8
        houses = paired(features(project, "building"), suburb.HOUSES)
        areas = [length * width for _, _, length, width, _ in suburb.HOUSES]
        assert houses.area_m2.tolist() == pytest.approx(areas, rel=0.25)
        trees = features(project, "tree", ", f.diameter_m AS across")
    # The lawn is nearly as leafy as the crowns, so a small one may be lost in it.
    apart = cdist(suburb.places(suburb.TREES), trees[["x", "y"]])
    found = apart.min(axis=1) < 2
    assert found.sum() >= 9 and len(trees) <= 12
    radii = np.array(suburb.TREES)[found, 2]
    errors = trees.across[apart.argmin(axis=1)[found]].to_numpy() / (2 * radii) - 1
    assert np.median(np.abs(errors)) < 0.15


def test_regions_have_one_size_on_the_ground(tmp_path):
    counts = [
        obia.map(
            suburb.paint(m).write(tmp_path / "a.tif"), tmp_path / str(m), only_rules=True
        ).manifest["regions"]
        for m in (0.6, 0.1)
    ]
    assert 0.5 < counts[1] / counts[0] < 2


def test_wide_pixels_get_a_cover_and_no_single_trees(tmp_path):
    drawn = suburb.paint(3.0)
    with obia.map(drawn.write(tmp_path / "a.tif", kind="reflectance"), tmp_path / "out") as project:
        found = recalls(project, drawn)
        assert min(found["water"], found["built_up"], found["low_vegetation"]) > 0.6
        assert features(project, "tree").empty
    assert "single trees were not sought" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(("sun_deg", "bands"), [(20, suburb.BANDS), (110, RGB), (235, RGB)])
def test_the_sun_is_found_and_its_shadows_are_no_water(sun_deg, bands, tmp_path):
    drawn = suburb.paint(0.6, sun_deg)
    with obia.map(drawn.write(tmp_path / "a.tif", bands), tmp_path / "out") as project:
        found = project.manifest["estimates"]["sun_azimuth_deg"]
        assert abs((found - sun_deg + 180) % 360 - 180) < 20
        cast = project.query("MATCH (r:Region) WHERE r.is_cast_shadow RETURN r.id AS id").id
        marked = np.isin(raster(project.path / "regions.tif"), cast)
        assert marked[drawn.shadow].mean() > 0.5 > 0.05 > marked[~drawn.shadow].mean()
        cover = raster(project.path / "cover.tif")[drawn.shadow & (drawn.cover != "water")]
        assert (cover == COVER_CODES["water"]).mean() < 0.02
        assert (cover == COVER_CODES["low_vegetation"]).mean() > 0.5


def test_a_building_shows_its_facets_and_its_shadow(project):
    house = int(features(project, "building").id[0])
    roles = project.query(
        "MATCH (:Region)-[p:PART_OF]->(:Feature {id: $id}) RETURN DISTINCT p.role AS role",
        {"id": house},
    )
    assert roles.role.tolist() == ["roof"]
    assert "shadow" in str(project.explain(feature=house))


def test_tiles_and_workers_change_nothing(tmp_path):
    scene = suburb.paint(0.25).write(tmp_path / "a.tif")
    one = obia.map(scene, tmp_path / "one", workers=1)
    assert_same_map(one.path, obia.map(scene, tmp_path / "tiled", tile=256).path)


@pytest.mark.parametrize("later", [False, True])
def test_heights_are_used_and_given(later, drawn, ortho, project, tmp_path):
    # A roof's look on the ground, as a court has; and one tree that is only a bush.
    height = drawn.height.copy()
    height[:70, :60] = 0
    height[250:, 250:] *= 0.1
    layer = drawn.save(tmp_path / "height.tif", height[None])
    if later:
        project.add_layer("height", layer)
    else:
        project = obia.map(ortho, tmp_path / "first", layers={"height": layer})
    with project:
        houses = paired(features(project, "building", ", f.height_m AS m"), suburb.HOUSES[1:])
        trees = paired(features(project, "tree", ", f.height_m AS m"), suburb.TREES[:-1])
    assert houses.m.tolist() == pytest.approx([suburb.HOUSE_M] * 7, rel=0.2)
    assert trees.m.tolist() == pytest.approx([suburb.TREE_M] * 9, rel=0.02)


def test_elevations_are_not_taken_for_heights(drawn, ortho, mapped, tmp_path):
    layer = drawn.save(tmp_path / "dsm.tif", drawn.height[None] + 310)
    with pytest.warns(obia.ObiaWarning, match="lowest ground is at 310 m"):
        project = obia.map(ortho, tmp_path / "out", layers={"height": layer})
    assert np.array_equal(raster(project.path / "cover.tif"), raster(mapped / "cover.tif"))


@pytest.mark.parametrize("shape", [(1, 1), (3, 40), (60, 60)])
@pytest.mark.filterwarnings("ignore")
def test_a_scrap_of_lawn_has_no_features(shape, drawn, tmp_path):
    values = np.full((3, *shape), np.array([90, 110, 70], "uint8")[:, None, None])
    with obia.map(drawn.save(tmp_path / "a.tif", values, RGB), tmp_path / "out") as project:
        assert project.query("MATCH (f:Feature) RETURN f").empty
        assert project.manifest["estimates"]["sun_sureness"] == 0


def test_corrections_refit_the_cover(project):
    lawn = project.query(
        "MATCH (r:Region {cover: 'low_vegetation'}) WHERE NOT r.is_cast_shadow "
        "RETURN r.id AS id, r.bare_evidence AS odds ORDER BY r.area_m2 DESC"
    )
    project.correct(
        query=f"MATCH (r:Region) WHERE r.id IN {lawn.id[:5].tolist()} RETURN r", to="bare"
    )
    project.train(scheme="cover")
    after = project.query(f"MATCH (r:Region {{id: {lawn.id[6]}}}) RETURN r.bare_evidence AS odds")
    assert after.odds[0] > lawn.odds[6] + 0.5


def test_the_real_scenes_find_their_trees(shared_data, tmp_path):
    import fine_data

    scene = next(s for s in fine_data.catalogue(shared_data) if s.name == "long_beach_2020_11")
    with obia.map(scene.image, tmp_path / "out") as project:
        found = features(project, "tree")[["x", "y"]].to_numpy()
    true = scene.places(scene.trees())
    assert 2 * fine_data.matched(found, true, 6).sum() / (len(found) + len(true)) > 0.6
