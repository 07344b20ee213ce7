"""The minimum-entropy colour composite."""

import numpy as np
import pytest
import rasterio
from learning.test_train import STRIPS, TRUTH, VALID, boxes
from matplotlib.figure import Figure
from PIL import Image

import obia
from obia.cli import main
from obia.errors import InputError, ObiaWarning
from obia.training.composite import composite_axes, stretched


def exported(project, path, name="minimum_entropy", **options):
    with rasterio.open(project.export(path, property=name, **options)) as raster:
        return raster.read().transpose(1, 2, 0), raster.descriptions


def plain_composite(project, scheme):
    """The same, by closed forms and pixel by pixel. The project has three bands."""
    table = project.query(
        f"MATCH (x:Region) RETURN x.green AS g, x.red AS r, x.nir AS n, x.{scheme} AS class "
        "ORDER BY x.id"
    )
    means = table[["g", "r", "n"]].astype(float)
    scatter = (means - means.groupby(table["class"]).transform("mean")).cov()
    with rasterio.open(project.path / "regions.tif") as raster:
        ids = raster.read(1)[VALID].astype(int)
    planes = []
    for a, b in ("rn", "gn", "gr"):
        widest = np.arctan2(2 * scatter[a][b], scatter[a][a] - scatter[b][b]) / 2
        values = (np.cos(widest) * means[b] - np.sin(widest) * means[a]).to_numpy()[ids - 1]
        ends = np.quantile(values, [0.02, 0.98], method="inverted_cdf")
        planes.append(np.interp(values, ends, [1, 255]))
    return np.column_stack(planes)


def test_four_bands_give_their_three_contiguous_pairs():
    """Light and shade scale the bands as 3 : 4 : 3 : 4, so each axis lies across that."""
    shade = np.array([3.0, 4, 3, 4])
    axes = composite_axes(np.zeros((2, 4)), np.outer(shade, shade) + np.eye(4))
    expected = [[0, 0, -0.8, 0.6], [0, -0.6, 0.8, 0], [-0.8, 0.6, 0, 0]]
    assert axes == pytest.approx(np.transpose(expected))


def test_of_many_pairs_those_that_part_the_classes_are_shown():
    """Classes differ by steps after the bands 0, 2 and 5; shade lifts all bands alike."""
    random, within = np.random.default_rng(0), 25 + np.eye(7)
    steps = np.zeros((2000, 7))
    steps[:, [1, 3, 6]] = 10 * random.integers(2, size=(2000, 3))
    points = steps.cumsum(axis=1) + random.multivariate_normal(np.zeros(7), within, 2000)
    pairs = [np.flatnonzero(axis).tolist() for axis in composite_axes(points, within).T]
    assert pairs == [[5, 6], [2, 3], [0, 1]]


def test_the_stretch_goes_by_area():
    values = np.array([900.0, 0, 1, 2, -900])
    assert stretched(values, np.array([1.0, 30, 38, 30, 1])).tolist() == [255, 1, 128, 255, 1]
    assert stretched(np.array([0.0, 5]), np.array([999.0, 1])).tolist() == [1, 255]
    assert stretched(np.ones(2), np.ones(2)).tolist() == [128, 128]


def test_it_needs_no_samples_and_equals_a_plain_twin(fields, tmp_path):
    picture, channels = exported(fields, tmp_path / "a.tif")
    assert picture[VALID] == pytest.approx(plain_composite(fields, "cover"), abs=0.51)
    assert picture[~VALID].tolist() == [[0, 0, 0]]
    ax = fields.plot("minimum_entropy", ax=Figure().subplots())
    drawn = np.asarray(ax.images[-1].get_array())
    assert (drawn[..., :3] == picture).all()
    assert (drawn[..., 3] == 255 * VALID).all()
    assert tuple(text.get_text() for text in ax.get_legend().get_texts()) == channels
    assert [name.split()[1::3] for name in channels] == [
        ["nir", "red"],
        ["nir", "green"],
        ["red", "green"],
    ]


def test_it_can_be_fitted_to_trained_classes_and_comes_with_them(fields, tmp_path):
    result = fields.train(boxes(), method="zandonella")
    picture, _ = exported(fields, tmp_path / "a.tif", "minimum_entropy:trained")
    assert picture[VALID] == pytest.approx(plain_composite(fields, "trained"), abs=0.51)
    assert (picture != exported(fields, tmp_path / "b.tif")[0]).any()
    assert result["images"] == ["trained_dendrogram.png", "trained_composite.png"]
    with Image.open(fields.path / "trained_composite.png") as figure:
        colours = {colour for _, colour in figure.convert("RGB").getcolors(2**24)}
    assert set(map(tuple, picture[VALID].tolist())) <= colours
    fields.train(boxes(), method="likelihood")
    assert not (fields.path / "trained_composite.png").exists()


def test_a_selection_keeps_its_colours(fields, tmp_path):
    query = "MATCH (r:Region {cover: 'water'}) RETURN r"
    whole, part = (exported(fields, tmp_path / "a.tif", query=q)[0] for q in (None, query))
    assert (part == whole * np.isin(TRUTH, STRIPS[:1])[..., None]).all()


@pytest.mark.parametrize("words", [[], ["--property", "minimum_entropy"]])
def test_the_command_writes_a_figure(stripes, words, tmp_path):
    assert main(["export", str(stripes.path), "-o", str(tmp_path / "a.png"), *words]) == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_named(fields, tmp_path):
    with pytest.raises(InputError, match='no scheme "trained"'):
        exported(fields, tmp_path / "a.tif", "minimum_entropy:trained")
    values = np.array([[0.33, 0.06], [0.38, 0.55]])[:, None].repeat(8, axis=1).repeat(8, axis=2)
    with pytest.warns(ObiaWarning):
        two = obia.map(values, tmp_path / "two", bands="red,nir", gain=1, only_rules=True)
    with two:
        with pytest.raises(InputError, match="needs three bands"):
            exported(two, tmp_path / "a.tif")
        assert two.train({"sand": [1], "oak": [2]}, method="zandonella")["images"] == []
