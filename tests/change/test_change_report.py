"""A change project's report and notebook map, driven in headless Chromium."""

import json
from dataclasses import replace

import msgspec
import numpy as np
import pytest
import rasterio
from browsing import chromium, click, colour_at, opened, picture, place_of
from hostile import HOSTILE
from two_dates import PLOTS

import obia
from obia.model.manifest import read_manifest
from obia.outputs.report import write_report
from obia.outputs.viewer import mapdata
from obia.project import Snapshot


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def middle(kind):
    return [(side.start + side.stop) // 2 for side in PLOTS[kind][0]]


def is_shown(page, kind, path):
    """Whether the canvas has there a colour that the file has within the plot."""
    with rasterio.open(path) as raster:
        values = raster.read()[:, *PLOTS[kind][0]].reshape(raster.count, -1).T
        if raster.count == 1:
            values = np.array([raster.colormap(1)[code][:3] for code in np.unique(values)])
    return np.abs(values.astype(int) - colour_at(page, *middle(kind))).max(axis=1).min() <= 1


def test_the_report_swipes_between_the_dates(browser, changed_project):
    folder, left, right = changed_project, "forest_loss", "new_built_up"
    with opened(browser, folder / "report.html") as page:
        assert page.locator("#swipe b").all_inner_texts() == ["Before", "After"]
        assert is_shown(page, left, folder / "preview_before.tif")
        assert not is_shown(page, left, folder / "preview.tif")
        assert is_shown(page, right, folder / "preview.tif")
        marked = picture(page)
        assert "burn" in page.inner_text("#legend")
        page.uncheck("#show-change")
        assert picture(page) != marked

        page.select_option("#compare", "covers")
        assert is_shown(page, left, folder / "cover_before.tif")
        assert is_shown(page, right, folder / "cover.tif")
        page.select_option("#compare", "map")
        assert is_shown(page, left, folder / "preview.tif")
        assert is_shown(page, right, folder / "change_kind.tif")

        click(page, *place_of(page, *middle(right)))
        assert page.text_content("#picked-class") == "new built up"
        said = [
            page.locator(f"dt:text-is('{name}') + dd").first.inner_text()
            for name in ("status", "cover before", "cover after", "change score")
        ]
        assert said[:3] == ["changed", "low vegetation", "built up"]
        assert float(said[3]) > 2.5
        sections = page.locator("section:not(.warnings) h2").all_inner_texts()
        assert sections[:2] == ["Change by kind", "From one cover to another"]


def test_names_stay_text_and_the_page_fits_a_phone(browser, changed_project, tmp_path):
    snapshot = Snapshot.open(changed_project, read_manifest(changed_project))
    pair = msgspec.structs.replace(
        snapshot.manifest.pair, names=(HOSTILE, "b"), dates=(None, "2021-07-04"), notes=[HOSTILE]
    )
    manifest = msgspec.structs.replace(snapshot.manifest, pair=pair)
    write_report(replace(snapshot, manifest=manifest), tmp_path)
    assert str(changed_project.parent) not in (tmp_path / "report.html").read_text("utf-8")
    with opened(browser, tmp_path / "report.html", width=380) as page:
        labels = page.locator("#swipe b").all_text_contents()
        assert labels == [f"Before: {HOSTILE}", "After: 2021-07-04"]
        for fact in ("before.tif", "after.tif", HOSTILE, f"{pair.gain[0]:.4f}"):
            assert fact in page.inner_text("#input")
        assert page.locator("img[src=x], [onerror]").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


@pytest.mark.parametrize(("show", "view"), [(None, "dates"), ("changed", "map")])
def test_explore_opens_on_the_dates_unless_told(browser, changed_project, tmp_path, show, view):
    with obia.open(changed_project) as project:
        project.explore(show).save(tmp_path / "map.html")
    with opened(browser, tmp_path / "map.html") as page:
        assert page.input_value("#compare") == view


def test_both_pictures_count_towards_the_limit(changed_project):
    snapshot = Snapshot.open(changed_project, read_manifest(changed_project))
    cut = mapdata.map_data(snapshot, mapdata.MapRequest(snapshot.grid.whole, 100_000))
    assert len(cut.text) <= 100_000
    assert cut.simplifications
    assert len(json.loads(cut.text)["photos"]) == 2
