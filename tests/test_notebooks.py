"""Each notebook runs with no warning, and the outputs that it is shipped with are its own."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb"))
NUMBER = re.compile(r"-?\d[\d,]*\.?\d*")
AGAIN = "Run: python scripts/run_notebooks.py"


def said(cell, folder):
    """The words of a cell's outputs, and their numbers."""
    outputs = [one for one in cell.get("outputs", []) if "font cache" not in one.get("text", "")]
    assert [one.text for one in outputs if one.get("name") == "stderr"] == []
    text = "".join(one.get("text") or one.data["text/plain"] for one in outputs)
    text = text.replace(f"{folder}/", "")
    numbers = [float(number.replace(",", "")) for number in NUMBER.findall(text)]
    return NUMBER.sub("", text).split(), numbers


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_gives_the_outputs_that_it_holds(path, tmp_path):
    stored, book = (nbformat.read(path, as_version=4) for _ in range(2))
    NotebookClient(book, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for old, new in zip(stored.cells, book.cells, strict=True):
        words, numbers = said(new, tmp_path)
        assert said(old, tmp_path) == (words, pytest.approx(numbers, rel=0.02)), AGAIN
    kinds = {kind for c in stored.cells for o in c.get("outputs", []) for kind in o.get("data", {})}
    assert kinds & {"image/png", "image/jpeg"}
    assert path.stat().st_size < 400_000
