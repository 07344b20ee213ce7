"""The commands and snippets in the docs run beside a mapped scene.

A page's blocks run in order. In the reference, each example runs by itself after the page's first.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import rasterio.shutil
import suburb
from two_dates import write_pair

import obia
from obia.cli import main
from obia.sample import RALEIGH

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|cypher)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
EXAMPLE = re.compile(r"^```pycon\n(.*?)^```$", re.MULTILINE | re.DOTALL)
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)
#: The column, row, width and height of the ground about Lake Johnson, which maps quickly.
PART = "74,85,96,96"
RULE = re.compile(r"// (cue|value|class|feature|estimate):")
#: A command with any here-document, or with the further lines of a quoted argument.
STATEMENT = re.compile(r"""[^\n]*<<'END'\n.*?\nEND\n|(?:"[^"]*"|'[^']*'|[^"'\n])+\n""", re.DOTALL)


def run_shell(code, capsys, *, as_typed):
    """Plain obia commands run in this process, which saves each its start-up."""
    statements = [code] if as_typed else STATEMENT.findall(code)
    assert "".join(statements).split() == code.split()
    for statement in statements:
        unquoted = re.sub(r""""[^"$`\\]*"|'[^']*'""", "", statement)
        if not as_typed and re.fullmatch(r"obia [\w\s=.,:/-]*", unquoted):
            assert main(shlex.split(statement)[1:]) == 0, statement + capsys.readouterr().err
        else:
            result = subprocess.run(["bash", "-ec", statement], capture_output=True, text=True)
            assert result.returncode == 0, f"{statement}\n{result.stderr}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_the_blocks_of_a_page_run(page, demo_project, tmp_path, monkeypatch, capsys):
    shutil.copy(RALEIGH, tmp_path / "scene.tif")
    shutil.copytree(demo_project, tmp_path / "out")
    if "ortho.tif" in page.read_text():
        (drawn := suburb.paint()).write(tmp_path / "ortho.tif")
        drawn.save(tmp_path / "heights.tif", drawn.height[None])
        suburb.write_blocks(tmp_path / "blocks.gpkg")
    if "before.tif" in page.read_text():
        write_pair(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MPLBACKEND", "agg")
    names, rules = {}, []
    for language, code in BLOCK.findall(page.read_text()):
        if language == "sh":
            run_shell(code, capsys, as_typed=page.name == "README.md" or "$(" in code)
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif RULE.match(code):
            rules.append(tmp_path / f"example_{len(rules)}.cypher")
            rules[-1].write_text(code)
        else:
            with obia.open("out") as project:
                project.query(code)
    if rules:
        with obia.open("out") as project:
            project.rules(rules)
            shown = [r for r in project.manifest["rules"] if Path(r["file"]) in rules]
        assert [rule["cypher"] for rule in shown if not rule["matches"]] == []


def examples(*, of_neo4j):
    """Each as a parameter that is named by its heading."""
    for page in PAGES:
        text = page.read_text()
        blocks = list(EXAMPLE.finditer(text))
        for block in blocks[1:] or blocks:
            if ("NEO4J_URI" in block[1]) == of_neo4j:
                opening = blocks[0][1] * (block is not blocks[0])
                yield pytest.param(opening + block[1], id=HEADING.findall(text, 0, block.end())[-1])


def map_part(folder, **options):
    """Write ``scene.tif``, a part of the shipped scene, and its project ``out``."""
    rasterio.shutil.copy(f"vrt://{RALEIGH}?srcwin={PART}", folder / "scene.tif", "GTiff")
    obia.map(folder / "scene.tif", folder / "out", **options)
    return folder


def run_example(code):
    test = doctest.DocTestParser().get_doctest(code, {}, "the example", None, None)
    runner, report = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS), []
    assert not runner.run(test, out=report.append).failed, "".join(report)


@pytest.fixture(scope="module")
def mapped_part(tmp_path_factory):
    folder = map_part(tmp_path_factory.mktemp("part"))
    write_pair(folder)
    return folder


@pytest.mark.parametrize("code", list(examples(of_neo4j=False)))
def test_an_example_gives_what_it_shows(code, mapped_part, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(mapped_part, tmp_path / "work"))
    monkeypatch.setenv("MPLBACKEND", "agg")
    run_example(code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_source_paths_lead_somewhere(page):
    text = page.read_text()
    links = [page.parent / link for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text)]
    folders = "obia|graphstore|native|queries|tests|benchmarks|scripts|notebooks"
    paths = [ROOT / path for path in re.findall(rf"`((?:{folders})/[a-z0-9_/.]+)`", text)]
    assert [str(path) for path in (*links, *paths) if not path.exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_lead_somewhere(page):
    def anchors(file):
        titles = HEADING.findall((page.parent / (file or page.name)).read_text())
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text())
    assert [f"{file}#{anchor}" for file, anchor in links if anchor not in anchors(file)] == []
