"""The API reference is current and whole. ``test_docs.py`` runs its examples."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

from obia.cli import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
SCRIPT = runpy.run_path(ROOT / "scripts/api_reference.py")
ENTRIES = {entry.name: entry for page in SCRIPT["pages"]() for entry in page.entries}
PINNED = {
    re.sub(r"^\w+\.(?=\w+\.)", "", title): words.split()
    for line in (ROOT / "tests/public_names.txt").read_text().splitlines()
    for title, _, words in [line.partition(":")]
}


def test_the_stored_reference_is_current():
    made = SCRIPT["texts"]()
    stored = [ROOT / "docs/reference.md", *(ROOT / "docs/reference").iterdir()]
    stale = [p.name for p in {*stored, *made} if made.get(p) != p.read_text("utf-8")]
    assert stale == [], "Run: python scripts/api_reference.py"


def test_every_public_name_is_in_it():
    assert {name for name in PINNED if "." in name} - ENTRIES.keys() == set()


@pytest.mark.parametrize(
    "entry",
    [one for one in ENTRIES.values() if one.signature or not inspect.isclass(one.thing)],
    ids=lambda entry: entry.name,
)
def test_a_call_has_its_parameters_its_result_and_an_example(entry):
    assert entry.doc.short_description
    taken = entry.signature.parameters.values() if entry.signature else ()
    wanted = ["**" * (one.kind is one.VAR_KEYWORD) + one.name for one in taken]
    described = [name for names, text in entry.listed("param") if text for name in names]
    assert sorted(described) == sorted(wanted)
    if inspect.isroutine(entry.thing):
        gives = entry.signature.return_annotation not in (None, "None")
        assert bool(entry.doc.returns and entry.doc.returns.description) == gives
    assert re.search(rf"\b{entry.name.rpartition('.')[2]}\b", entry.example)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_overview_tells_where_a_command_and_its_calls_differ(command):
    page = (ROOT / "docs/api.md").read_text()
    rows = " ".join(re.findall(rf"^\| `obia {command}\b.*", page, re.MULTILINE))
    told = rows + page.partition("## Flags and options")[2].partition("\n## ")[0]
    taken = [one for call in re.findall(r"`(\w+\.\w+)`", rows) for one in PINNED[call]]
    flags = {flag.replace("--no-", "--") for flag in PINNED[f"obia {command}"]}

    def flag_of(option):
        return "--" + re.sub("_[sm]$", "", option.strip("*=")).replace("_", "-")

    unflagged = [one.strip("*=") for one in taken if one[0] == "*" and flag_of(one) not in flags]
    assert [name for name in unflagged if f"`{name}" not in told] == []
    taken += PINNED["obia.map"] * ("options" in taken)
    others = flags - set(map(flag_of, taken))
    assert [flag for flag in others if not re.search(rf"{flag}(?![\w-])", told)] == []
