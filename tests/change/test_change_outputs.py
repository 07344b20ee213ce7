"""A change project's files, against what rasterio and shapely count from the pixels."""

import shutil
import sqlite3
from contextlib import closing

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import rasterio.features
from hostile import HOSTILE
from matplotlib.figure import Figure
from skimage.measure import label
from stripes import where, write_rules
from two_dates import CLOUD, PLOTS, TRANSFORM, paint, write

import obia
from obia.cli.ending import print_summary
from obia.outputs.change.pictures import PairStretch
from obia.outputs.preview import Stretch
from obia.reading import open_scene
from obia.reading.pairs.matching import open_pair

PIXEL_M2 = 900
SHARED = ["change_kind", "cover_before", "cover"]


def read(path):
    with rasterio.open(path) as raster:
        return raster.read().squeeze()


def classes(path):
    """Each pixel's class, by the names that the file itself gives."""
    with rasterio.open(path) as raster:
        tags = raster.tags(1)
        names = [tags.get(f"CLASS_{code}", "") for code in range(len(tags) + 1)]
        return np.array(names)[raster.read(1)]


def painted(project, name):
    values = project.query(f"MATCH (r:Region) RETURN r.{name} AS x ORDER BY r.id")["x"].to_numpy()
    return values[read(project.path / "regions.tif") - 1]


def style_of(path, layer):
    with closing(sqlite3.connect(path)) as database:
        asked = "SELECT styleQML FROM layer_styles WHERE f_table_name = ? AND useAsDefault"
        return database.execute(asked, [layer]).fetchone()[0]


def check_files(project):
    """The rasters are the graph's, and the polygons and the table are the rasters'."""
    folder = project.path
    change, names = read(folder / "change.tif"), [classes(folder / f"{n}.tif") for n in SHARED]
    for scheme, own in zip(SHARED, names, strict=True):
        assert (own == painted(project, scheme)).all()
    unseen = np.isin(names[0], ["not_seen", "unknown"])
    assert (change == np.where(unseen, 0, 1 + painted(project, "changed"))).all()

    shapes = geopandas.read_file(folder / "change.gpkg", layer="change")
    keys = np.dstack([read(folder / f"{name}.tif") for name in SHARED]) @ [1, 256, 256**2]
    areas, scores = label(keys * (change == 2), connectivity=1), painted(project, "change_score")
    assert len(shapes) == areas.max()
    assert shapes.is_valid.all()
    for row in shapes.itertuples():
        inside = rasterio.features.geometry_mask(
            [row.geometry], change.shape, TRANSFORM, invert=True
        )
        assert (inside == (areas == areas[inside][0])).all()
        assert [{*own[inside]} for own in names] == [{getattr(row, name)} for name in SHARED]
        assert row.area_m2 == pytest.approx(inside.sum() * PIXEL_M2, rel=0.002)
        assert row.change_score == pytest.approx(scores[inside].mean(), rel=0.002)

    was, now = (np.where(unseen, "not_seen", own).ravel() for own in names[1:])
    counted = pd.Series(change.ravel() == 2).groupby([was, now]).agg(["size", "sum"]) * PIXEL_M2
    table = pd.read_csv(folder / "from_to.csv", index_col=[0, 1]).sort_index()
    assert table.index.tolist() == counted.index.tolist()
    np.testing.assert_allclose(table[["area_m2", "changed_m2"]], counted, rtol=0.002)
    return change


@pytest.fixture(scope="module")
def project(changed_project):
    with obia.open(changed_project) as opened:
        yield opened


def test_the_files_agree_with_the_pixels(project):
    change = check_files(project)
    assert (change[CLOUD] == 0).all()
    assert np.median(change[PLOTS["burn"][0]]) == 2
    assert np.median(change[PLOTS["harvest"][0]]) == 1


def test_the_rasters_have_fixed_codes_and_colours(project):
    def legend(name):
        with rasterio.open(project.path / f"{name}.tif") as raster:
            assert (raster.dtypes, raster.nodata, raster.transform) == (("uint8",), 0, TRANSFORM)
            assert (project.path / f"{name}.tif.aux.xml").exists()
            return raster.tags(1), raster.colormap(1)

    assert legend("change")[0] == {"CLASS_1": "unchanged", "CLASS_2": "changed"}
    assert legend("cover_before") == legend("cover")
    assert [legend("change_kind")[0][f"CLASS_{code}"] for code in range(1, 13)] == [
        *("unchanged", "harvest", "leaf_fall", "not_seen", "new_built_up", "forest_loss"),
        *("regrowth", "new_water", "lost_water", "burn", "other_change", "unknown"),
    ]
    assert 'attr="change_kind"' in style_of(project.path / "change.gpkg", "change")
    assert "b_diagonal" in style_of(project.path / "map.gpkg", "features")


def test_the_matrix_and_the_summary_are_of_the_ground_that_was_seen(project, capsys):
    change = read(project.path / "change.tif")
    was, now = (classes(project.path / f"{name}.tif")[change > 0] for name in SHARED[1:])
    matrix = project.from_to()
    assert (matrix.index.name, matrix.columns.name) == ("cover_before", "cover")
    assert matrix.index.tolist() == matrix.columns.tolist()
    counted = pd.crosstab(was, now).reindex_like(matrix).fillna(0)
    np.testing.assert_allclose(matrix, counted * PIXEL_M2, rtol=0.002)
    assert matrix.attrs["not_seen_m2"] == pytest.approx((change == 0).sum() * PIXEL_M2, rel=0.002)
    print_summary(project.path)
    said = capsys.readouterr().out
    assert f"({(change == 2).mean():.1%}), unchanged" in said
    assert "\nburn " in said


def test_the_files_follow_a_users_rules_and_keep_a_users_layer(changed_project, tmp_path):
    folder = shutil.copytree(changed_project, tmp_path / "out")
    mine = geopandas.read_file(folder / "change.gpkg", layer="change").head(1)
    mine.to_file(folder / "change.gpkg", layer="mine")
    own = where(f"class: {HOSTILE}; scheme: change_kind; order: 480", "r.change_kind = 'harvest'")
    with obia.open(folder) as project:
        project.rules(write_rules(tmp_path / "rules", own=own))
        assert np.median(check_files(project)[PLOTS["harvest"][0]]) == 2
        assert np.median(read(folder / "change_kind.tif")[PLOTS["harvest"][0]]) == 13
        project.correct(query="MATCH (r:Region) WHERE r.changed RETURN r", to="unchanged")
        assert check_files(project).max() == 1
    assert len(geopandas.read_file(folder / "change.gpkg", layer="mine")) == 1


@pytest.mark.filterwarnings("ignore:No rule decides change_kind")
def test_with_no_rules_nothing_is_seen(tmp_path, capsys):
    dates = (write(tmp_path / f"{date}.tif", paint(date)[:, :40, :60]) for date in (0, 1))
    with obia.change(*dates, tmp_path / "out", only_rules=True) as project:
        assert not read(project.path / "change.tif").any()
        shapes = geopandas.read_file(project.path / "change.gpkg", layer="change")
        assert shapes.empty
        assert {*SHARED, "area_m2", "change_score"} <= {*shapes}
        assert pd.read_csv(project.path / "from_to.csv")["cover"].tolist() == ["not_seen"]
        assert project.from_to().empty
        assert "not seen" in project._repr_html_()
    assert "No ground was compared" in (project.path / "report.html").read_text("utf-8")
    print_summary(project.path)
    assert "(100.0%)." in capsys.readouterr().out


def test_unchanged_ground_looks_the_same_in_both_pictures(project):
    before, after = (read(project.path / n) for n in ("preview_before.tif", "preview.tif"))
    difference = before.astype(float) - after
    assert np.abs(difference[:, read(project.path / "change.tif") == 1].mean(axis=1)).max() < 3
    assert np.abs(difference[:, *PLOTS["new_built_up"][0]]).mean() > 40


def test_a_date_that_is_unlike_the_other_keeps_its_own_look(tmp_path):
    summer = paint(0)
    winter = np.random.default_rng(0).uniform(0.5, 0.9, summer.shape).astype(np.float32)
    scenes = (open_scene(write(tmp_path / f"{n}.tif", x)) for n, x in enumerate((summer, winter)))
    with pytest.warns(obia.ObiaWarning):
        pair = open_pair(*scenes, None)
    alone = Stretch.fit(pair.dates.before)(pair.grid.whole)
    assert (PairStretch.fit(pair)(pair.grid.whole)[:3] == alone).all()


def test_exports_and_plots_take_the_new_properties(project, tmp_path):
    for name in SHARED[:2]:
        exported = project.export(tmp_path / f"{name}.tif", property=name)
        assert (read(exported) == read(project.path / f"{name}.tif")).all()
    exported = project.export(tmp_path / "burn.tif", feature="burn", property="changed")
    assert set(classes(exported)[PLOTS["burn"][0]].ravel()) - {""} == {"true"}
    legend = project.plot(ax=Figure().subplots()).get_legend()
    assert {"burn", "not seen"} <= {text.get_text() for text in legend.get_texts()}
    image = project.plot(before=True, ax=Figure().subplots()).images[0].get_array()
    shown = np.rint(255 * image[..., :3]).transpose(2, 0, 1)
    assert (shown == read(project.path / "preview_before.tif")).all()


def test_one_date_has_none_of_this(stripes):
    assert not [*stripes.path.glob("change*"), *stripes.path.glob("*before*")]
    for call in (stripes.from_to, lambda: stripes.plot(before=True)):
        with pytest.raises(obia.InputError, match="one date"):
            call()
