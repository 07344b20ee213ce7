"""Pages in headless Chromium."""

import io
import os
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

PHONE = 380
_PATIENCE_MS = 90_000

expect.set_options(timeout=_PATIENCE_MS)


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        give_up = pytest.fail if os.environ.get("OBIA_REQUIRE_ALL") == "1" else pytest.skip
        give_up("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, place, width=1200, played=None, **options):
    """A file or a served page. It must raise no error, open no dialog and ask no one else.

    ``played`` are other sites, each with the function that answers for it.
    """
    url = place if isinstance(place, str) else place.as_uri()
    size = {"width": width, "height": 740 if width == PHONE else 900}
    touch = {"has_touch": width == PHONE, "is_mobile": width == PHONE}
    page = browser.new_page(viewport=size, reduced_motion="reduce", **touch, **options)
    page.set_default_timeout(_PATIENCE_MS)
    own, faults = (url.rpartition("/")[0] + "/", "data:", "blob:", *(played or ())), []
    for site, answer in (played or {}).items():
        page.route(site + "**", answer)
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("request", lambda one: one.url.startswith(own) or faults.append(one.url))
    try:
        page.goto(url)
        page.wait_for_selector("#viewer[data-ready]")
        yield page
    finally:
        page.close()
        assert faults == []


def picture(page):
    """The map as PNG, once all its tiles are drawn."""
    settle(page)
    return page.locator("#map").screenshot(style=".stage > :not(#map) { visibility: hidden }")


def settle(page):
    page.wait_for_selector("#panel:not(.busy)", state="attached")
    drawn = "document.getElementById('viewer').viewer.view.settled()"
    page.evaluate(
        f"Promise.race([{drawn}, new Promise((_, fail) => setTimeout(fail, {_PATIENCE_MS}))])"
    )


def click(page, across, down):
    box = page.locator("#map").bounding_box()
    page.locator("#map").click(position={"x": across * box["width"], "y": down * box["height"]})
    settle(page)


def place_of(page, row, col):
    """Where the middle of a scene's pixel is on the map, as shares of its width and height."""
    settle(page)
    return page.evaluate(
        """([x, y]) => {
          const { view } = document.getElementById("viewer").viewer;
          const place = view.map.getPixelFromCoordinate(view.toMap(x, y));
          return place.map((along, axis) => along / view.map.getSize()[axis]);
        }""",
        [col + 0.5, row + 0.5],
    )


def colour_at(page, row, col):
    across, down = place_of(page, row, col)
    shown = np.asarray(Image.open(io.BytesIO(picture(page))))
    return tuple(shown[int(down * shown.shape[0]), int(across * shown.shape[1]), :3].tolist())


def drawn_nodes(page):
    """Each node of the graph that is shown, with its role."""
    settle(page)
    nodes = "[...document.getElementById('viewer').viewer.graph.nodes]"
    return dict(page.evaluate(nodes + ".map(([key, node]) => [key, node.role ?? null])"))


def in_view(page, selector):
    """Whether all of an element is on the screen, with nothing over its middle."""
    return page.locator(selector).evaluate(
        """(one) => {
          const { top, bottom, left, right } = one.getBoundingClientRect();
          const over = document.elementFromPoint((3 * left + right) / 4, (top + bottom) / 2);
          return top >= -1 && bottom <= innerHeight + 1 && one.contains(over);
        }"""
    )
