"""The report and the notebook's map, driven in headless Chromium."""

import io
import re
import shutil

import numpy as np
import pytest
import rasterio
from affine import Affine
from browsing import (
    PHONE,
    chromium,
    click,
    colour_at,
    drawn_nodes,
    in_view,
    opened,
    picture,
    place_of,
    settle,
)
from hostile import HOSTILE, NAME
from own_data import by_stripe, write_raster
from PIL import Image
from playwright.sync_api import expect
from stripes import COVER, PATTERNS, where, write_rules, write_stripes

import obia
from obia.model.manifest import read_manifest
from obia.outputs.viewer import mapdata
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
            lambda: page.select_option("#colour-by", "column material"),
            lambda: page.press("#swipe", "ArrowRight"),
            lambda: page.click("#zoom-in"),
            lambda: page.press("#map", "ArrowLeft"),
            lambda: page.select_option("#colour-by", "image"),
        ):
            act()
            pictures.append(picture(page))
        assert len(set(pictures)) == len(pictures)


def test_a_click_pairs_each_value_with_its_limit_as_explain_does(browser, town):
    with opened(browser, town.path / "report.html") as page:
        click(page, 0.3, 0.3)
        why = town.explain(int(page.inner_text("#picked-region").split()[1])).decisions[0]
        assert f"the runner-up, {why.runner_up.replace('_', ' ')}, by" in page.inner_text("#why")
        tests = [one for one in why.evidence if one.threshold is not None][:2]
        for test in tests:
            row = page.locator(".test", has_text=test.reason).first
            number, _, unit = row.locator(".value").inner_text().partition("\xa0")
            assert float(number) == pytest.approx(test.value, rel=0.006)
            assert unit == test.unit.replace("share", "")
            assert float(row.locator(".limit").inner_text().split()[1]) == test.threshold
            assert row.locator(".mark").inner_text() == "✗✓"[test.held]
        assert len(tests) == 2
        for term in ("Zhang's category", "Confidence.", "Score."):
            assert term in page.text_content("#panel")
        for section in ("#areas", "#hierarchy"):
            assert "Baraldi's class, from" in page.text_content(section)


def test_a_rule_that_overrides_has_no_rival_and_ids_are_exact(browser, stripes):
    group = "// value: body\n// method: connected\nMATCH (r:Region) RETURN r.id AS id"
    late = where(
        "class: water; param least = 0.5", "r.cover = 'trees' AND r.nir > $least AND r.body > 0"
    )
    stripes.rules(texts=COVER | {"body": group, "late": late})
    stripes.set_property("plot", {3: 1234567.0})
    assert "no rival" in repr(stripes.explain(3))
    with opened(browser, stripes.path / "report.html") as page:
        click(page, *place_of(page, 6, 15))
        assert page.text_content("#picked-class") == "water"
        assert "overrides earlier rules" in page.inner_text("#why")
        assert "unner-up" not in page.inner_text("#why")
        assert page.locator(".pair").all_inner_texts() == [
            "0.6\xa0reflectance, needs >\xa00.5",
            "no. 1, needs >\xa0no. 0",
        ]
        counts = {n: page.text_content(f"[data-rule={n}] .count") for n in ("trees", "late")}
        assert counts == {"trees": "decided 2 regions", "late": "decided 1 region"}
        assert "It had 3 matches" in page.text_content("[data-rule=trees]")
    stripes.explore("plot").save(stripes.path.parent / "map.html")
    with opened(browser, stripes.path.parent / "map.html") as page:
        click(page, *place_of(page, 6, 15))
        assert page.locator("dt:text-is('plot') + dd").inner_text() == "1,234,567"


def test_each_feature_can_be_found_and_is_singled_out(browser, demo_project):
    features = obia.open(demo_project).query(
        "MATCH (f:Feature) RETURN f.id AS id, f.kind AS kind ORDER BY f.area_m2 DESC"
    )
    lakes = features.id[features.kind == "lake"].tolist()
    with opened(browser, demo_project / "report.html") as page:
        page.check("#show-features")
        page.check("#show-roads")
        settle(page)
        keys = page.locator("#legend .line").evaluate_all(
            "(lines) => lines.map((one) => [one.parentElement.textContent, one.style.cssText])"
        )
        assert {name for name, _ in keys} == {*features.kind, "roads"}
        assert len({look for _, look in keys}) == len(keys)

        click(page, 0.3, 0.3)
        page.click("button[data-kind=lake]")
        expect(page.locator("#feature-list button")).to_have_count(len(lakes))
        page.click(f"#feature-list button:text-is('Lake {lakes[-1]}')")
        expect(page.locator("#picked-feature")).to_have_text(f"Lake {lakes[-1]}")
        page.click(f"button[data-feature='{lakes[0]}']")
        expect(page.locator("#picked-feature")).to_have_text(f"Lake {lakes[0]}")
        assert in_view(page, "#stage")
        page.click("#zoom-all")
        outline = (
            np.asarray(Image.open(io.BytesIO(picture(page))))[..., :3] == (56, 232, 255)
        ).all(2)
        # The lakes lie all over the scene, and this one takes a fifth of its width.
        assert 0 < np.ptp(np.nonzero(outline)[1]) < 0.25 * outline.shape[0]

        for table in page.locator("#areas table, #features table").all():
            assert len(set(re.findall(r"\xa0(ha|km²)", table.text_content()))) == 1
        links = page.locator("nav a").evaluate_all("(all) => all.map((a) => a.hash.slice(1))")
        sections = page.locator("section").evaluate_all("(all) => all.map((one) => one.id)")
        assert links == ["viewer", *sections]


def test_the_keys_and_the_wheel(browser, town):
    with opened(browser, town.path / "report.html") as page:
        assert page.locator("#swipe b").all_inner_texts() == ["Image", "Cover"]
        page.press("#map", "Enter")
        assert page.is_visible(".cross-hair")
        expect(page.locator("#picked-region")).to_have_text(f"Region {town_region(town, 35, 45)}")
        page.evaluate("document.getElementById('panel').scrollTop = 200")
        click(page, 0.3, 0.3)
        assert page.evaluate("document.getElementById('panel').scrollTop") == 0
        page.keyboard.press("Escape")
        expect(page.locator("#welcome")).to_be_visible()

        scale = page.get_attribute("#scale", "style")
        page.mouse.wheel(0, 120)
        expect(page.locator("h1")).not_to_be_in_viewport()
        assert page.get_attribute("#scale", "style") == scale
        page.keyboard.down("Control")
        page.mouse.wheel(0, -300)
        expect(page.locator("#scale")).not_to_have_attribute("style", scale)


def town_region(town, row, col):
    with rasterio.open(town.path / "regions.tif") as raster:
        return raster.read(1)[row, col]


def test_on_a_phone_the_answer_to_a_tap_shows_beside_the_map(browser, demo_project):
    with opened(browser, demo_project / "report.html", width=PHONE) as page:
        page.tap("#map", position={"x": 100, "y": 200})
        page.wait_for_selector("#picked-class")
        assert in_view(page, "#picked-class")
        assert in_view(page, "#stage")
        page.tap("#close-panel")
        page.locator("button[data-feature]:visible").last.tap()
        page.wait_for_selector("#picked-feature")
        assert in_view(page, "#picked-feature")
        assert in_view(page, "#stage")
        page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
        assert page.evaluate(BROKEN_WORDS) == []


BROKEN_WORDS = """() => [...document.querySelectorAll("td, th")].flatMap((cell) => {
  const [texts, broken] = [document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), []];
  while (texts.nextNode()) for (const word of texts.currentNode.data.matchAll(/[a-z]+/gi)) {
    const range = new Range();
    range.setStart(texts.currentNode, word.index);
    range.setEnd(texts.currentNode, word.index + word[0].length);
    if (range.getClientRects().length > 1) broken.push(word[0]);
  }
  return broken;
})"""


@pytest.mark.parametrize("steps", [(10, 20), (-10, -10)], ids=["south up, oblong", "east left"])
def test_north_is_up_and_east_is_right_whatever_the_grid(browser, tmp_path, steps):
    scene = write_stripes(tmp_path / "scene.tif")
    with rasterio.open(scene, "r+") as raster:
        raster.transform = Affine(steps[0], 0, 500_000, 0, steps[1], 5_000_000)
        values = raster.read()
        values[:, :4] = values[:, :1, :1]
        raster.write(values)
    rules = write_rules(tmp_path / "rules", **COVER)
    project = obia.map(scene, tmp_path / "out", gain=1, offset=0, rules=rules, only_rules=True)
    with opened(browser, project.path / "report.html") as page:
        page.press("#swipe", "Home")
        (x0, y0), (x1, y1) = place_of(page, 1, 9), place_of(page, 9, 15)
        box = page.locator("#map").bounding_box()
        slope = (y1 - y0) * box["height"] / ((x1 - x0) * box["width"])
        assert slope == pytest.approx(-8 * steps[1] / (6 * steps[0]), rel=0.02)
        assert (x1 > x0) == (steps[0] > 0)
        with rasterio.open(project.path / "cover.tif") as raster:
            for place in (1, 9), (9, 15), (9, 21):
                assert colour_at(page, *place) == raster.colormap(1)[raster.read(1)[place]][:3]


def test_the_title_and_the_inputs_name_what_was_given(tmp_path):
    (tmp_path / "lake_orta").mkdir()
    scene = write_stripes(tmp_path / "lake_orta" / "image.tif")
    dem = write_raster(tmp_path / "heights.tif", by_stripe(1, 2, 3, 4, 5, 6))
    options = {"gain": 1, "offset": 0, "only_rules": True, "overwrite": True}

    def report(scene, **more):
        project = obia.map(scene, tmp_path / "out", **options, **more)
        return (project.path / "report.html").read_text("utf-8")

    assert "<h1>lake_orta</h1>" in (page := report(scene, dem=dem))
    assert "<dt>DEM</dt><dd>heights.tif</dd>" in page
    (tmp_path / "data").mkdir()
    page = report(shutil.copy(scene, tmp_path / "data"))
    assert "<h1>The scene at 45.15°N, 9.00°E</h1>" in page


def test_hostile_names_stay_text(browser, town):
    with opened(browser, town.path / "report.html") as page:
        page.select_option("#colour-by", "column mine")
        expect(page.locator("h1")).to_contain_text(NAME)
        expect(page.locator("#legend")).to_contain_text(HOSTILE)
        page.select_option("#feature-kind", HOSTILE)
        page.click("#feature-list button")
        expect(page.locator("#picked-feature")).to_contain_text(HOSTILE)
        assert page.locator("img[src=x], [onmouseover], [onerror]").count() == 0


def test_the_notebooks_map_colours_by_a_querys_column(browser, town, tmp_path):
    shown = town.explore("MATCH (r:Region) RETURN r.id AS id, 2 * r.id AS twice")
    shown.save(tmp_path / "map.html")
    with opened(browser, tmp_path / "map.html") as page:
        click(page, 0.7, 0.6)
        region = int(page.inner_text("#picked-region").split()[1])
        expect(page.locator("dt:text-is('twice') + dd").first).to_have_text(f"{2 * region:,}")


def test_the_notebooks_map_draws_and_walks_the_graph(browser, stripes, tmp_path):
    stripes.rules(texts=COVER | {"buffer": PATTERNS["buffer"]})
    stripes.explore(feature="buffer", graph=True).save(tmp_path / "map.html")
    with opened(browser, tmp_path / "map.html") as page:
        nodes = drawn_nodes(page)
        assert [nodes[f"Patch {number}"] for number in (1, 2, 3)] == ["water", "wood", "soil"]
        page.click("#zoom-all")
        click(page, *place_of(page, 1, 34))
        assert [*drawn_nodes(page)] == ["Region 6", "Region 5"]
        assert page.inner_text("#neighbours dd").strip() == "120\xa0m"
        click(page, *place_of(page, 5.5, 26.5))
        assert {*drawn_nodes(page)} == {"Region 4", "Region 5", "Region 6"}


def test_a_base_map_lies_under_the_right_ground(browser, town, tmp_path):
    url = "https://tiles.invalid/"
    town.explore(basemap=url + "{z}/{x}/{y}.png").save(tmp_path / "map.html")
    lon, lat = town.query("MATCH (r:Region) RETURN avg(r.lon), avg(r.lat)").iloc[0]
    asked = []
    Image.new("RGB", (256, 256), (250, 0, 250)).save(tmp_path / "tile.png")

    def answer(route):
        asked.append([*map(int, re.findall(r"\d+", route.request.url))])
        route.fulfill(path=tmp_path / "tile.png")

    with opened(browser, tmp_path / "map.html", played={url: answer}) as page:
        assert colour_at(page, 32, 43) == (250, 0, 250)  # The hole of no data.
    z = asked[-1][0]
    x, y = lon / 360 + 0.5, 0.5 - np.arcsinh(np.tan(np.radians(lat))) / (2 * np.pi)
    assert [z, int(x * 2**z), int(y * 2**z)] in asked
    assert 13 <= z <= 16


def test_a_map_too_large_for_its_page_is_simplified_and_says_so(demo_project):
    snapshot = Snapshot.open(demo_project, read_manifest(demo_project))
    whole = mapdata.map_data(snapshot, mapdata.MapRequest(snapshot.grid.whole, 10**8))
    room = len(whole.text) // 4
    cut = mapdata.map_data(snapshot, mapdata.MapRequest(snapshot.grid.whole, room))
    assert not whole.simplifications
    assert cut.simplifications
    assert len(cut.text) <= room
