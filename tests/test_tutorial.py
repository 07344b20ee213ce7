"""The tutorial holds for its real product. ``test_docs.py`` runs only what suits any scene."""

import re
import shlex
import shutil
from pathlib import Path

import obia
from obia.cli import main

PAGE = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```\w+\n(?:\$ )?obia (.*?)^```$", re.MULTILINE | re.DOTALL)


def test_the_tutorial_prints_what_it_shows(shared_data, tmp_path, monkeypatch, capsys):
    shutil.copytree(shared_data / "products" / "landsat5_precollection", tmp_path / "tucurui")
    monkeypatch.chdir(tmp_path)
    for block in BLOCK.findall(PAGE.read_text()):
        for step in block.split("\nobia "):
            command, *shown = step.splitlines()
            assert main(shlex.split(command)) == 0, command
            printed = capsys.readouterr().out.splitlines()
            assert [line for line in shown if line not in ("...", *printed)] == []
    with obia.open("out") as project:
        corrections = project.corrections()
    assert corrections[["cover", "regions"]].to_numpy().tolist() == [["cloud", 16], ["shadow", 1]]
