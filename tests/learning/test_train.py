import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import obia
from obia.cli import main
from obia.clustering.signatures import Signature
from obia.errors import InputError, ObiaWarning
from obia.model.manifest import read_manifest
from obia.project import Snapshot
from obia.training.forest import with_neighbours

STRIPS = ["lake", "pine", "oak", "sand"]
TRUTH = np.tile(np.repeat(STRIPS, 15), (60, 1))
VALID = np.arange(3600).reshape(60, 60) < 3599


def boxes(names=STRIPS):
    """A polygon over the top third of each strip, in degrees."""
    wests = [500_000 + 150 * index for index in range(len(names))]
    shapes = [shapely.box(west + 10, 4_999_800, west + 140, 4_999_990) for west in wests]
    return gpd.GeoDataFrame({"class": names}, geometry=shapes, crs=32632).to_crs(4326)


def classes(project, scheme="trained"):
    with rasterio.open(project.path / f"{scheme}.tif") as raster:
        tags, codes = raster.tags(1), raster.read(1)
    return np.array([tags.get(f"CLASS_{code}", "") for code in range(codes.max() + 1)])[codes]


@pytest.mark.parametrize("method", ["forest", "likelihood", "kmeans"])
def test_each_method_learns_the_strips_and_leaves_cover(fields, method):
    cover = (fields.path / "cover.tif").read_bytes()
    result = fields.train(boxes(), method=method)
    assert (classes(fields) == TRUTH)[VALID].all()
    assert result["distinct"]
    assert result["representative"]
    assert (fields.path / "cover.tif").read_bytes() == cover
    linked = fields.query(
        "MATCH (r:Region)-[:IS_A]->(c:Class {scheme: 'trained'}) "
        "WHERE c.name = r.trained AND r.trained <> r.trained_runner_up RETURN count(*) AS n"
    )
    assert linked.n[0] == fields.manifest["regions"]


def test_one_point_a_class_is_enough_and_is_pointed_out(fields, tmp_path, capsys):
    lines = [f"{500_070 + 150 * i};4999725,5;{name}" for i, name in enumerate(STRIPS)]
    (tmp_path / "s.csv").write_text("\r\n".join(["X;Y;Art", *lines]), encoding="utf-16")
    assert main(["train", str(fields.path), str(tmp_path / "s.csv"), "--method", "likelihood"]) == 0
    assert (classes(fields) == TRUTH)[VALID].all()
    assert "Too few regions" in capsys.readouterr().out
    assert (fields.path / "trained_dendrogram.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "samples",
    [
        {"wet": [1], "dry": np.array([2, 4, 6])},
        {"wet": 1, "dry": "MATCH (r:Region) WHERE r.nir > 0.2 RETURN r.id"},
        pd.DataFrame({"id": [1, 2, 6], "class": ["wet", "dry", "dry"]}),
        "MATCH (r:Region) RETURN r.id AS id, CASE WHEN r.id = 1 THEN 'wet' ELSE 'dry' END AS class",
    ],
)
def test_samples_may_be_ids_or_queries(stripes, samples):
    stripes.train(samples, scheme="mine")
    found = stripes.query("MATCH (r:Region) RETURN r.mine AS name ORDER BY r.id")
    assert found.name.tolist() == ["wet"] + ["dry"] * 5


def test_the_verdict_names_twin_classes_and_what_is_missing(fields):
    before = fields.manifest
    ids = fields.query("MATCH (r:Region {cover: 'water'}) RETURN r.id AS id ORDER BY id").id
    trees = "MATCH (r:Region {cover: 'trees'}) RETURN r.id AS id"
    result = fields.train({"pond": ids[::2], "pool": ids[1::2], "wood": trees}, judge_only=True)
    assert not result["distinct"]
    assert "not distinct: pond and pool" in result["notes"][0]
    assert "wood" not in result.table("Correlation").iloc[0, 1:].tolist()
    assert not result["representative"]
    assert result["covered"] == pytest.approx(0.75, abs=0.01)
    assert "the rest is bare" in result["notes"][1]
    assert fields.manifest == before


def test_rejection_leaves_an_unsampled_class_unknown_and_it_is_suggested(fields):
    fields.train(boxes(STRIPS[:3]), reject=0.001)
    assert (classes(fields) == "unknown")[VALID & (TRUTH == "sand")].all()
    assert (classes(fields) == TRUTH)[TRUTH != "sand"].mean() > 0.97
    points = fields.suggest_samples(2)
    assert (points.geometry.x[points.why == "unknown"] > 500_450).tolist() == [True, True]


def test_suggestions_lie_in_their_regions_and_can_be_trained_on(fields, tmp_path):
    path = tmp_path / "next.gpkg"
    assert main(["train", str(fields.path), "--suggest", str(path), "--count", "4"]) == 0
    points = gpd.read_file(path)
    with rasterio.open(fields.path / "regions.tif") as raster:
        ids = [value[0] for value in raster.sample(points.get_coordinates().values)]
    assert ids == points.region.tolist()
    assert (points.why == "pure").groupby(points.mapped).sum().to_dict() == dict.fromkeys(
        ["bare", "trees", "water"], 4
    )
    with pytest.raises(InputError, match="no row with both a place and a class"):
        fields.train(path)
    with pytest.raises(InputError, match="already exists"):
        fields.suggest_samples(path=path)
    assert fields.train(points.assign(**{"class": points.mapped}))["classes"] == [
        "bare",
        "trees",
        "water",
    ]


def test_signatures_are_reflectance_and_carry_to_a_scene_with_fewer_bands(fields, tmp_path):
    path = tmp_path / "signatures.json"
    fields.train(boxes(), save=path, judge_only=True)
    means = {entry["name"]: entry["mean"] for entry in json.loads(path.read_text())["classes"]}
    assert means["oak"] == pytest.approx([0.10, 0.06, 0.55], abs=0.01)
    values = np.array([[0.33, 0.06], [0.38, 0.55]])[:, None].repeat(8, axis=1).repeat(8, axis=2)
    with pytest.warns(ObiaWarning):
        other = obia.map(
            values, tmp_path / "other", bands="red,nir", gain=1, offset=0, only_rules=True
        )
    with other, pytest.warns(ObiaWarning, match="lacks green"):
        other.train(path)
        found = other.query("MATCH (r:Region) RETURN r.trained AS name ORDER BY r.id")
    assert found.name.tolist() == ["sand", "oak"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"covariance": np.zeros((3, 3)).tolist()}, "positive definite"),
        ({"mean": [0.1]}, "3 features"),
        ({"mean": [0.1, None, 0.1]}, "finite"),
        ({"name": "oak"}, "name of its own"),
    ],
)
def test_damaged_signatures_are_refused(fields, tmp_path, change, message):
    path = tmp_path / "signatures.json"
    fields.train(boxes(), save=path, judge_only=True)
    document = json.loads(path.read_text())
    document["classes"][0].update(change)
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        fields.train(path)


def test_any_class_name_stays_text(fields):
    names = ["it's `a` $x^", "</script><b>", "=1+1", "forêt 林"]
    fields.train(boxes(names))
    assert set(fields.query("MATCH (r:Region) RETURN r.trained AS name").name) == set(names)
    assert "</script><b>" not in (fields.path / "report.html").read_text("utf-8")
    fields.suggest_samples(1, fields.path / "next.csv")
    assert ",=1+1" not in (fields.path / "next.csv").read_text("utf-8")


def test_neighbours_are_averaged_by_border(stripes):
    values, names = with_neighbours(
        Snapshot.open(stripes.path, read_manifest(stripes.path)), ["nir"], of_all=True
    )
    assert names == ["nir", "nir of neighbours"]
    assert values[:, 1] == pytest.approx([0.4, 0.305, 0.325, 0.5, 0.35, 0.4])


def test_a_single_region_takes_the_prior_covariance():
    assert Signature.of(np.ones((1, 2))).shrunk(np.eye(2), 2).covariance == pytest.approx(np.eye(2))


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        ({"wet": [1]}, {}, 'only the class "wet"'),
        ({}, {}, "no class"),
        ({"wet": [1], "dry": [7]}, {}, "from 1 to 6"),
        ({"wet": [1], "dry": []}, {}, "no regions"),
        ({"wet": [1], "dry": [2]}, {"scheme": "regions"}, "already uses"),
        ({"wet": [1], "dry": [2]}, {"scheme": "ndvi"}, "already have a property"),
        ({"wet": [1], "dry": [2]}, {"scheme": "../x"}, "not a name"),
        ({"wet": [1], "dry": [2]}, {"save": "signatures.pkl"}, "name a .json"),
        ("missing.gpkg", {}, "no file"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(stripes, samples, options, message):
    before = stripes.manifest
    with pytest.raises(InputError, match=message):
        stripes.train(samples, **options)
    assert stripes.manifest == before
