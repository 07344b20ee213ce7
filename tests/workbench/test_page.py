"""The workbench, driven in headless Chromium."""

import re
import shutil

import pandas as pd
import pytest
import rasterio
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
from playwright.sync_api import expect
from runs import raster
from stripes import column, contents
from two_dates import PLOTS

import obia


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def write(page, text, editor="#query-editor"):
    page.click(f"{editor} .cm-content")
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def idle(page):
    page.wait_for_selector("body:not([aria-busy=true]) #working[hidden]", state="attached")
    settle(page)


def ask(page, cypher):
    write(page, cypher)
    page.keyboard.press("Control+Enter")
    idle(page)


def rows(page):
    return [row.split("\t") for row in page.locator("#rows tbody tr").all_inner_texts()]


def stripe(page, number, row=1):
    return place_of(page, row, 6 * number - 4)


def test_an_answer_and_its_table_lead_to_each_other(browser, bench, tmp_path):
    with opened(browser, bench.url, width=1400) as page:
        ask(page, "RETURN 1")
        page.select_option("#colour-by", "image")
        plain = [colour_at(page, 6, col) for col in (8, 20)]
        ask(page, "MATCH (r:Region {cover: 'trees'}) RETURN r, 2 * r.id AS twice ORDER BY r.id")
        assert rows(page) == [["Region 2", "4"], ["Region 3", "6"], ["Region 5", "10"]]
        assert [
            colour_at(page, 6, col) == was for col, was in zip((8, 20), plain, strict=True)
        ] == [False, True]
        assert "twice" in page.inner_text("#legend")

        click(page, *stripe(page, 5))
        expect(page.locator("#rows [aria-selected=true]")).to_contain_text("Region 5")
        page.click("#rows tbody tr >> nth=0")
        expect(page.locator("#picked-region")).to_have_text("Region 2")

        with page.expect_download() as download:
            page.select_option("#download", ".csv")
        assert pd.read_csv(download.value.path())["twice"].tolist() == [4, 6, 10]

        page.reload()
        page.wait_for_selector("#viewer[data-ready]")
        assert "twice" in page.inner_text("#query-editor")
        page.select_option("#history", "RETURN 1")
        expect(page.locator("#rows td")).to_have_text("1")
        expect(page.locator("#answer-notes")).to_contain_text("Nothing is drawn")


def test_the_editor_completes_marks_errors_and_cancels(browser, bench):
    with opened(browser, bench.url) as page:
        for typed, offered, absent in [
            ("MATCH (p:Parc", "Parcel", "Region"),
            ("MATCH (p:Parcel) RETURN p.", "owner", "ndvi"),
            ("MATCH (p:Trees)-[t:TOUCHES]-() RETURN t.", "border_m", "area_m2"),
            ("MATCH (r)-[:", "OVERLAPS", "Region"),
            ("MATCH (r:Region {cover: '", "trees", "buffer"),
        ]:
            write(page, typed)
            page.keyboard.press("Control+Space")
            labels = page.locator(".cm-completionLabel")
            expect(labels.filter(has_text=re.compile(f"^{offered}$"))).to_be_visible()
            assert absent not in labels.all_inner_texts()
            page.keyboard.press("Escape")

        ask(page, "MATCH (r:Region)\nWHERE r.ndvy > 0\nRETURN r")
        expect(page.locator("#query-error")).to_contain_text("Did you mean ndvi")
        assert (
            page.inner_text("#query-editor .cm-line:has(.cm-lintRange-error)") == "WHERE r.ndvy > 0"
        )
        colour = "(one) => getComputedStyle(one).color"
        line = page.locator("#query-editor .cm-line").first
        assert line.locator("span").first.evaluate(colour) != line.evaluate(colour)

        write(
            page, "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(sin(a * b))"
        )
        page.click("#run")
        page.click("#cancel")
        expect(page.locator("#query-error")).to_contain_text("Cancelled")


def test_the_graph_is_walked_from_a_region_and_from_a_feature(browser, bench):
    with opened(browser, bench.url, width=1400) as page:
        click(page, *stripe(page, 4))
        page.wait_for_selector("#neighbours")
        assert {*drawn_nodes(page)} == {"Region 3", "Region 4", "Region 5"}
        click(page, *place_of(page, 5.5, 14.5))
        expect(page.locator("#picked-region")).to_have_text("Region 3")
        assert {*drawn_nodes(page)} == {f"Region {number}" for number in (2, 3, 4, 5)}

        page.click(".wholes button:has-text('Buffer')")
        expect(page.locator("#picked-feature")).to_contain_text("Buffer")
        roles = {key: role for key, role in drawn_nodes(page).items() if role}
        assert roles == {"Patch 1": "water", "Patch 2": "wood", "Patch 3": "soil"}
        assert "120\xa0m, needs >\xa0100" in page.inner_text("#why")
        click(page, *place_of(page, 5.5, 20.5))
        expect(page.locator("#picked-node")).to_have_text("Patch 3")
        assert "Patch 4" in drawn_nodes(page)
        page.keyboard.press("Escape")
        expect(page.locator("#welcome")).to_be_visible()
        assert drawn_nodes(page) == {}


def test_a_rule_is_edited_previewed_and_kept_or_discarded(browser, bench, farm):
    before = contents(farm.path)
    with opened(browser, bench.url, width=1400) as page:
        click(page, *stripe(page, 2))
        page.click("#why button:text-is('change')")
        page.keyboard.type("0.87")
        page.keyboard.press("Enter")
        expect(page.locator("#differences")).to_contain_text("trees → unknown1.44\xa0ha2 regions")
        expect(page.locator("#legend")).to_contain_text("cover would become")
        previewed = [colour_at(page, 6, col) for col in (26, 20)]
        page.click("#discard")
        page.click("#query-tab")
        page.click("#clear-answer")
        assert [
            colour_at(page, 6, col) == was for col, was in zip((26, 20), previewed, strict=True)
        ] == [False, True]
        assert contents(farm.path) == before

        page.click("#rules-tab")
        expect(page.locator("input[name=leafy]")).to_have_value("0.5")
        write(
            page,
            "// class: trees\nMATCH (r:Region)\nWHERE r.nir > $none\nRETURN r.id AS id",
            "#rule-editor",
        )
        page.click("#preview")
        expect(page.locator("#rule-editor .cm-line:has(.cm-lintRange-error)")).to_contain_text(
            "$none"
        )
        write(
            page,
            "// class: trees\nMATCH (r:Region) WHERE r.nir > 0.5 RETURN r.id AS id",
            "#rule-editor",
        )
        page.click("#preview")
        page.click("#keep")
        expect(page.locator("#undo")).to_have_text("Undo the change to trees")
        assert column(farm, "cover").count("trees") == 1
        idle(page)

        page.click("#query-tab")
        ask(page, "MATCH (r:Region) WHERE r.red > 0.1 RETURN r")
        page.select_option("#save-as", "feature")
        page.fill("#rule-name", "sands")
        page.keyboard.press("Enter")
        expect(page.locator("#differences")).to_contain_text("sands features: 1.44\xa0ha (0 → 2)")
        page.click("#keep")
        expect(page.locator("#feature-kind option[value=sands]")).to_be_attached()
        idle(page)
        page.click("#remove-rule")
        page.click("#keep")
        expect(page.locator("#messages .warning")).to_contain_text("set_aside")
        assert "sands" not in farm.list_rules().target.tolist()


def test_layers_show_and_names_stay_text(browser, bench, farm):
    with opened(browser, bench.url, width=1400, device_scale_factor=2) as page:
        expect(page.locator("h1")).to_have_text(NAME)
        page.click("#clear-answer")
        page.select_option("#colour-by", "layer depth")
        expect(page.locator("#legend")).to_contain_text("depth")
        assert colour_at(page, 2, 33) == (0xFD, 0xE7, 0x25)
        without = picture(page)
        page.check("#line-switches input[value=Parcel]")
        expect(page.locator("#legend")).to_contain_text("Parcel")
        assert picture(page) != without

        ask(page, "MATCH (p:Parcel) RETURN p, p.owner AS `<img src=x>` ORDER BY p.id")
        assert rows(page) == [["Parcel 1", "Ash"], ["Parcel 2", HOSTILE]]
        click(page, *place_of(page, 9, 33))
        expect(page.locator("#rows [aria-selected=true]")).to_contain_text("Parcel 2")
        page.click("#rows [aria-selected=true]")
        expect(page.locator("dt:text-is('owner') + dd")).to_have_text(HOSTILE)
        page.select_option("#feature-kind", HOSTILE)
        page.click("#feature-list button")
        expect(page.locator("#picked-feature")).to_contain_text(HOSTILE)
        assert page.locator("img[src=x], [onmouseover], [onerror]").count() == 0

        farm.rules(parameters={"leafy": 0.87})
        ask(page, "MATCH (r:Region {cover: 'trees'}) RETURN r")
        assert rows(page) == [["Region 3"]]
        with page.expect_popup() as report:
            page.click("#report")
        report.value.wait_for_selector("#viewer[data-ready]")


def test_a_real_map_is_corrected_refitted_and_put_back_on_a_phone(browser, demo_project, tmp_path):
    project = obia.open(shutil.copytree(demo_project, tmp_path / "out"))
    with (
        project.serve(port=0, browser=False, wait=False) as bench,
        opened(browser, bench.url, PHONE) as page,
    ):
        assert len(rows(page)) > 3
        page.tap("#rows tbody tr >> nth=0")
        page.wait_for_selector("#panel.telling")
        assert in_view(page, "#stage")
        assert {"lake", "woods"} == {*drawn_nodes(page).values()}
        page.tap("#close-panel")
        page.tap("#zoom-all")
        page.tap("#map", position={"x": 300, "y": 60})
        region = int(page.inner_text("#picked-region").split()[1])
        assert in_view(page, "#picked-class")
        right = "bare" if page.text_content("#picked-class") == "trees" else "trees"
        page.select_option("#correct-region", label=right)
        expect(page.locator("#why")).to_contain_text("A person made correction 1")
        assert project.explain(region).properties["cover"] == right
        corrected = raster(project.path / "cover.tif")

        idle(page)
        page.tap("#close-panel")
        for tab in ("rules", "schema", "query", "corrections"):
            page.tap(f"#{tab}-tab")
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
        page.tap("#refit")
        expect(page.locator("#refit-result")).to_contain_text("Area in km2")
        assert project.manifest["refitted"]
        idle(page)
        page.tap("#undo")
        expect(page.locator("#undo")).to_have_text(f"Undo the correction to {right}")
        assert (project.manifest["refitted"], project.manifest["results"]) == ({}, {})
        assert (raster(project.path / "cover.tif") == corrected).all()
        idle(page)
        page.tap("#correction-list .chip")
        expect(page.locator("#correction-list")).to_contain_text("no corrections")
        assert (raster(project.path / "cover.tif") == raster(demo_project / "cover.tif")).all()


def test_a_change_project_shows_both_dates(browser, changed_project):
    left, right = (
        [side.start + 5 for side in PLOTS[kind][0]] for kind in ("forest_loss", "new_built_up")
    )
    with (
        obia.open(changed_project).serve(port=0, browser=False, wait=False) as bench,
        opened(browser, bench.url, 1400) as page,
    ):
        assert {row[1] for row in rows(page)} >= {"forest_loss", "burn"}
        page.click("#clear-answer")
        for (row, col), name in (left, "preview_before"), (right, "preview"):
            with rasterio.open(changed_project / f"{name}.tif") as photo:
                assert colour_at(page, row, col) == tuple(photo.read()[:, row, col])
        click(page, *place_of(page, *right))
        expect(page.locator("#picked-class")).to_have_text("new built up")
        assert page.locator("#correct-region optgroup").count() == 3
