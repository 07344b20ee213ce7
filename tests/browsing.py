"""Pages in headless Chromium."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        give_up = pytest.fail if os.environ.get("OBIA_REQUIRE_ALL") == "1" else pytest.skip
        give_up("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, path, width=1200):
    """A page that must raise no error, open no dialog and ask for nothing but itself."""
    page, faults = browser.new_page(viewport={"width": width, "height": 900}), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.route(re.compile("^https?:"), lambda route: (faults.append(route.request), route.abort()))
    page.goto(path.as_uri())
    page.wait_for_selector("#viewer[data-ready]")
    yield page
    page.close()
    assert faults == []


def picture(page):
    """The map as PNG, once all its tiles are drawn."""
    settle(page)
    return page.locator("#map").screenshot(style=".stage > :not(#map) { visibility: hidden }")


def settle(page):
    page.wait_for_function("!document.querySelector('#panel.busy')")
    page.evaluate("document.getElementById('viewer').viewer.view.settled()")


def click(page, across, down):
    box = page.locator("#map").bounding_box()
    page.locator("#map").click(position={"x": across * box["width"], "y": down * box["height"]})
