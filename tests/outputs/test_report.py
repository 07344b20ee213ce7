"""The report and the notebook's map, driven in headless Chromium."""

import re

import pytest
from browsing import chromium, click, opened, picture
from hostile import HOSTILE, NAME
from playwright.sync_api import expect

from obia.model.manifest import read_manifest
from obia.outputs.report import mapdata
from obia.project import Snapshot


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def test_a_click_gives_the_region_and_the_rule_that_explain_gives(browser, town):
    with opened(browser, town.path / "report.html") as page:
        seen = set()
        for across, down in (0.3, 0.3), (0.7, 0.6), (0.62, 0.2):
            click(page, across, down)
            place = re.search(r"([\d.]+)°N, ([\d.]+)°W", page.inner_text("#panel"))
            why = town.explain(at=(-float(place[2]), float(place[1])))
            assert page.inner_text("#picked-region") == f"Region {why.id}"
            assert page.text_content("#picked-class") == why.properties["cover"].replace("_", " ")
            assert why.decisions[0].rule in page.inner_text("#panel")
            seen.add(why.id)
        assert len(seen) == 3


def test_a_click_on_a_corrected_region_says_that_a_person_did_it(browser, stripes):
    stripes.correct(query="MATCH (r:Region) WHERE r.id > 3 RETURN r", to="water")
    with opened(browser, stripes.path / "report.html") as page:
        click(page, 0.6, 0.5)
        assert page.text_content("#picked-class") == "water"
        assert "A person corrected the cover here" in page.inner_text("#panel")


def test_every_control_changes_the_map(browser, town):
    with opened(browser, town.path / "report.html") as page:
        pictures = [picture(page)]
        for act in (
            lambda: page.check("#show-boundaries"),
            lambda: page.check("#show-features"),
            lambda: page.select_option("#colour-by", "material"),
            lambda: page.press("#swipe", "ArrowRight"),
            lambda: page.click("#zoom-in"),
            lambda: page.press("#map", "ArrowLeft"),
            lambda: (page.hover("#map"), page.mouse.wheel(0, -300), page.wait_for_timeout(100)),
        ):
            act()
            pictures.append(picture(page))
        assert len(set(pictures)) == len(pictures)


def test_roads_can_be_shown_and_the_page_fits_a_phone(browser, demo_project):
    with opened(browser, demo_project / "report.html", width=380) as page:
        before = picture(page)
        page.click("#show-roads")
        assert picture(page) != before
        page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_hostile_names_stay_text(browser, town):
    with opened(browser, town.path / "report.html") as page:
        page.select_option("#colour-by", "mine")
        expect(page.locator("h1")).to_contain_text(NAME)
        expect(page.locator("#legend")).to_contain_text(HOSTILE)
        assert page.locator("img[src=x], [onmouseover], [onerror]").count() == 0


def test_the_notebooks_map_colours_by_a_querys_column(browser, town, tmp_path):
    shown = town.explore("MATCH (r:Region) RETURN r.id AS id, 2 * r.id AS twice")
    shown.save(tmp_path / "map.html")
    with opened(browser, tmp_path / "map.html") as page:
        click(page, 0.7, 0.6)
        region = int(page.inner_text("#picked-region").split()[1])
        expect(page.locator("dt:text-is('twice') + dd").first).to_have_text(f"{2 * region:,}")


def test_a_map_too_large_for_its_page_is_simplified_and_says_so(demo_project):
    snapshot = Snapshot.open(demo_project, read_manifest(demo_project))
    whole = mapdata.map_data(snapshot, mapdata.MapRequest(snapshot.grid.whole, 10**8))
    room = len(whole.text) // 4
    cut = mapdata.map_data(snapshot, mapdata.MapRequest(snapshot.grid.whole, room))
    assert not whole.simplifications
    assert cut.simplifications
    assert len(cut.text) <= room
