"""``report.html``: one page, with no need of a network, that shows a project."""

from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup

from obia.outputs.report import sections
from obia.outputs.report.dates import change_section
from obia.outputs.viewer.mapdata import MapRequest, map_data
from obia.outputs.viewer.rendering import render
from obia.project import Snapshot
from obia.rules.language.rule import Rule

__all__ = ["write_report"]

REPORT = "report.html"

_LIMIT_BYTES = 19_500_000
_LEAST_MAP_BYTES = 3_000_000
# Stands in for the map until the rest of the page has been measured. Users' text cannot look
# like it, since its "<" is escaped.
_MAP, _NOTES = "<!--map-->", "<!--notes-->"


def write_report(snapshot: Snapshot, folder: Path, rules: Sequence[Rule] | None = None) -> None:
    """Write the page into ``folder``. The map is simplified as far as 20 MB in all requires."""
    shares = sections.class_shares(snapshot)
    page = render(
        "report/report.html",
        snapshot,
        grid=snapshot.grid,
        shares=shares,
        change=change_section(snapshot),
        corrected=sections.corrected(snapshot),
        hierarchy=sections.hierarchy(snapshot, shares),
        kinds=sections.feature_kinds(snapshot),
        road_m=sections.road_length_m(snapshot),
        packs=sections.rule_packs(snapshot),
        meanings=sections.scheme_meanings(snapshot),
        decided=sections.decided(snapshot),
        assumptions=sections.assumptions(snapshot),
        results=sections.results(snapshot),
        map_json=Markup(_MAP),
        map_notes=Markup(_NOTES),
    )
    room = max(_LIMIT_BYTES - len(page.encode()), _LEAST_MAP_BYTES)
    data = map_data(snapshot, MapRequest(snapshot.grid.whole, room), rules)
    notes = " ".join(data.simplifications)
    if notes:
        notes = f"Simplified to keep this page small. {notes} obia serve shows it all."
    (folder / REPORT).write_text(page.replace(_NOTES, notes).replace(_MAP, data.text), "utf-8")
