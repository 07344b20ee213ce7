"""The dates of a pair, from metadata and names."""

from types import SimpleNamespace

import numpy as np
import pytest
import rasterio
from affine import Affine

from obia.reading.pairs.dates import date_in, find_dates


def named(path, **facts):
    name = path.rpartition("/")[2].removesuffix(".tif")
    return SimpleNamespace(name=name, describe=lambda: {"path": path, **facts})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("town_2019-07-04.tif", "2019-07-04"),
        ("20190704T101031_x", "2019-07-04"),
        ("MOD09.A2020060.h10", "2020-02-29"),
        ("town_2019-07", "2019-07"),
        ("taizhou2003.tif", "2003"),
        ("2000TM", "2000"),
        ("change_2001_2010", None),
        ("tile_2010", None),
        ("IMG_2015.JPG", None),
        ("x_1920x2000", None),
        ("crop_2000px", None),
        ("size2048", None),
        ("e520190", None),
        ("20191341", None),
    ],
)
def test_dates_in_names(name, expected):
    assert date_in(name) == expected


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (named("a.tif", date="2020-05-01"), named("b.tif", date="2020-06-01")),
        (named("after.tif", date="2019-01-01"), named("before_2020.tif")),
        (named("/survey_2022/2001/b.tif"), named("/survey_2022/2010/b.tif")),
        (named("/new/before.tif"), named("/new/after.tif")),
        (named("firePre_2020.tif"), named("firePost_2020.tif")),
        (named("/x/t1/a.tif"), named("/x/t2/a.tif")),
    ],
)
def test_only_the_wrong_order_gets_a_warning(earlier, later):
    assert find_dates(earlier, later)[1] == []
    (warning,) = find_dates(later, earlier)[1]
    assert "reversed" in warning and "swap the two" in warning


@pytest.mark.parametrize(
    "paths",
    [
        ("poster.tif", "prefix.tif"),
        ("new_york.tif", "old_town.tif"),
        ("a_2020-06-01.tif", "b_2020.tif"),
        ("after.tif", "after.tif"),
    ],
)
def test_names_that_prove_nothing(paths):
    assert find_dates(*map(named, paths))[1] == []


def test_a_tag_of_acquisition_counts_and_that_of_writing_does_not(tmp_path):
    scenes = []
    for tag in ("ACQUISITION_DATE", "TIFFTAG_DATETIME"):
        path = tmp_path / f"{tag}.tif"
        profile = {"height": 1, "width": 1, "count": 1, "transform": Affine.scale(30, -30)}
        with rasterio.open(path, "w", dtype="uint8", **profile) as file:
            file.write(np.ones((1, 1, 1), np.uint8))
            file.update_tags(**{tag: "2018:03:09 10:00:00"})
        scenes.append(named(path.name, files=[str(path)]))
    assert find_dates(*scenes)[0] == ("2018-03-09", None)
