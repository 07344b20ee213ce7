"""How long the workbench keeps its user waiting, in headless Chromium.

python benchmarks/workbench.py OUT

A query is timed from Run until its table and every tile of its answer are drawn, beside
`obia query`, which gets only the ids where all that is returned is regions.
Panning is a steady drag at full resolution, over ground that is not yet loaded.
"""

import argparse
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import psutil
from playwright.sync_api import Page, sync_playwright
from processes import OBIA, run

VIEW = "document.getElementById('viewer').viewer.view"
PAN = f"""async () => {{
  const {{ view, scene }} = {VIEW};
  const [x, y] = {VIEW}.toMap(scene.width / 2, scene.height / 2);
  const reach = Math.min(1000, scene.width / 3);
  view.setResolution(1);
  view.setCenter([x - reach, y]);
  await {VIEW}.settled();
  const [frames, started] = [[], performance.now()];
  view.beginInteraction();
  for (let last = started; last - started < 4000; ) {{
    const now = await new Promise(requestAnimationFrame);
    view.setCenter([x - reach + (reach * (now - started)) / 2000, y]);
    frames.push(now - last);
    last = now;
  }}
  view.endInteraction();
  const ended = performance.now();
  await {VIEW}.settled();
  return [frames, performance.now() - ended];
}}"""


def seconds(page: Page, act) -> float:
    started = time.perf_counter()
    act()
    page.wait_for_selector("body:not([aria-busy=true]) #working[hidden]", state="attached")
    page.wait_for_selector("#panel:not(.busy)", state="attached")
    page.evaluate(f"{VIEW}.settled()")
    return time.perf_counter() - started


def measure(page: Page, url: str, out: Path) -> None:
    def load() -> None:
        page.goto(url)
        page.wait_for_selector("#viewer[data-ready]")

    print(f"Opening: {seconds(page, load):.2f} s")
    examples = page.locator("#examples option").evaluate_all("(all) => all.map((o) => o.value)")
    for cypher in [*examples[1:], "// Every region\nMATCH (r:Region) RETURN r"]:
        page.click("#query-editor .cm-content")
        page.keyboard.press("Control+a")
        page.keyboard.insert_text(cypher)
        took = seconds(page, lambda: page.keyboard.press("Control+Enter"))
        size, title = page.inner_text("#answer-size"), cypher.splitlines()[0][3:]
        command = run(*OBIA, "query", out, cypher + ".id" * cypher.endswith("RETURN r"))
        print(f"{took:5.2f} s, {took / command.seconds:4.2f} of obia query; {size}: {title}")
    page.click("#clear-answer")
    page.select_option("#colour-by", "column cover")
    frames, late_ms = page.evaluate(PAN)
    print(
        f"Panning: {statistics.median(frames):.0f} ms a frame, 95% within "
        f"{statistics.quantiles(frames, n=20)[-1]:.0f} ms; whole {late_ms:.0f} ms after it stops"
    )
    for across in (100, 200):

        def click(across: int = across) -> None:
            page.click("#map", position={"x": across, "y": 300})
            page.wait_for_selector("#why")

        print(f"A click for why: {seconds(page, click):.2f} s")
        page.keyboard.press("Escape")
        page.wait_for_selector("#welcome")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    out = parser.parse_args().out
    command = [*OBIA, "serve", out, "--no-browser", "--port", "0"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.set_default_timeout(300_000)
            measure(page, server.stdout.readline().strip(), out)
            print(f"The server holds {psutil.Process(server.pid).memory_info().rss / 1e9:.2f} GB")
        finally:
            server.terminate()
