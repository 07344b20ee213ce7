"""Run the notebooks, and store their outputs in them at a small size.

python scripts/run_notebooks.py [NOTEBOOK ...]

An interactive map is stored as a picture of itself, which needs Chromium.
"""

import base64
import html
import io
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image
from playwright.sync_api import sync_playwright

_WIDTH, _HEIGHT = 900, 560
_INLINE = re.compile(r"data:image/png;base64,([\w+/=]+)")


def small(png: bytes) -> tuple[str, str]:
    """The media type and base64 of the smaller of a paletted PNG and a JPEG."""
    picture, forms = Image.open(io.BytesIO(png)).convert("RGBA"), {}
    picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
    picture = picture.convert("RGB")
    picture.thumbnail((_WIDTH, _HEIGHT))
    paletted = picture.quantize(64, Image.Quantize.FASTOCTREE)
    for kind, image in ("png", paletted), ("jpeg", picture):
        image.save(data := io.BytesIO(), kind, optimize=True, quality=55)
        forms[f"image/{kind}"] = base64.b64encode(data.getvalue()).decode()
    return min(forms.items(), key=lambda form: len(form[1]))


def picture_of(page_html: str) -> bytes:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": _WIDTH, "height": _HEIGHT})
        page.set_content(page_html)
        page.wait_for_selector("#viewer[data-ready]")
        page.evaluate("document.getElementById('viewer').viewer.view.settled()")
        return page.screenshot()


def shrink(data: dict[str, str]) -> None:
    if frame := re.search(r'srcdoc="([^"]*)"', data.get("text/html", "")):
        del data["text/html"]
        data.update([small(picture_of(html.unescape(frame[1])))])
    elif "image/png" in data:
        data.update([small(base64.b64decode(data.pop("image/png")))])
    elif "text/html" in data:
        data["text/html"] = _INLINE.sub(
            lambda found: "data:{};base64,{}".format(*small(base64.b64decode(found[1]))),
            data["text/html"],
        )


def run(path: Path) -> None:
    book = nbformat.read(path, as_version=4)
    metadata = {key: book.metadata[key] for key in ("kernelspec", "language_info")}
    with tempfile.TemporaryDirectory() as folder:
        resources = {"metadata": {"path": folder}}
        NotebookClient(book, resources=resources, record_timing=False).execute()
    book.metadata = metadata
    for output in (output for cell in book.cells for output in cell.get("outputs", ())):
        if "data" in output:
            shrink(output.data)
            output.data["text/plain"] = output.data["text/plain"].replace(f"{folder}/", "")
    nbformat.write(book, path)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    every = sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb"))
    for notebook in [*map(Path, sys.argv[1:])] or every:
        run(notebook)
