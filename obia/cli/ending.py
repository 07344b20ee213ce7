"""The few lines that end a run."""

from pathlib import Path

import pyarrow as pa

from obia.cli.console import cell, print_table
from obia.model.change import CHANGED
from obia.model.packs import PACKS
from obia.outputs.change.areas import ChangeAreas, change_areas
from obia.outputs.pack_notes import pack_notes
from obia.project import Snapshot, transaction

_LARGEST_CONVERSIONS = 3


def print_summary(folder: Path) -> None:
    with transaction.reading(folder) as manifest:
        graph = Snapshot.open(folder, manifest).graph
        counts = {label: graph.count(label) for label in ("Region", "Patch", "Feature", "Road")}
        cover = _totals(graph.table("Patch", ["cover", "area_m2"]))
        kinds = _totals(graph.table("Feature", ["kind", "area_m2"]))
        change = change_areas(graph) if manifest.pair else None
    is_fine = PACKS[manifest.pack].is_fine
    print(
        f"{manifest.scene}: {counts['Region']:,} regions, {counts['Patch']:,} patches, "
        f"{counts['Feature']:,} features" + f", {counts['Road']:,} road segments" * (not is_fine)
    )
    for title, text in pack_notes(manifest).items():
        print(f"{title}: {text}" + " --pack chooses another." * (title == "Pack"))
    unit, unit_m2 = ("ha", 1e4) if is_fine else ("km2", 1e6)
    if change:
        _print_change(change, unit, unit_m2)
    whole = sum(area for _, _, area in cover)
    rows = [(name, round(a / unit_m2, 2), round(100 * a / whole, 1)) for name, _, a in cover]
    print()
    print_table(None, ["cover after" if change else "cover", unit, "%"], rows)
    if kinds:
        print("\nFeatures: " + ", ".join(f"{kind} {count:,}" for kind, count, _ in kinds))
    short = [rule for rule in manifest.rules if rule.lacking]
    if short:
        lacking = {name for rule in short for name in rule.lacking} - {
            name for rule in manifest.rules for name in rule.target.split(", ")
        }
        names = ", ".join(sorted(name for name in lacking if not name.startswith("$")))
        print(f"Rules skipped or shortened: {len(short)}, for want of {names} (obia rules --list).")
    print(f"Report: {folder / 'report.html'}")


def _print_change(change: ChangeAreas, unit: str, unit_m2: float) -> None:
    def size(area_m2: float) -> float:
        """To two decimals, or to two digits if that is finer: a small change is not none."""
        value = area_m2 / unit_m2
        return round(value, 2) if value >= 0.1 else float(f"{value:.2g}")

    whole = sum(change.by_status.values())
    totals = (
        f"{status.replace('_', ' ')} {cell(size(area))} {unit} ({area / whole:.1%})"
        for status, area in change.by_status.items()
    )
    print("\n" + ", ".join(totals).capitalize() + ".")
    if changed := [kind for kind in change.kinds if kind.status == CHANGED]:
        print()
        rows = [(kind.name, size(kind.area_m2), round(kind.percent, 1)) for kind in changed]
        print_table(None, ["change", unit, "%"], rows)
    if largest := change.conversions[:_LARGEST_CONVERSIONS]:
        print()
        moves = [(one.cover_before, one.cover, size(one.area_m2)) for one in largest]
        print_table(None, ["from", "to", unit], moves)


def _totals(table: pa.Table) -> list[tuple[str, int, float]]:
    """Count and area by the first column, largest first."""
    import numpy as np

    coded = table.column(0).combine_chunks().dictionary_encode()
    codes = coded.indices.to_numpy()
    counts, areas = np.bincount(codes), np.bincount(codes, table["area_m2"].to_numpy())
    rows = zip(coded.dictionary.to_pylist(), counts.tolist(), areas.tolist(), strict=True)
    return sorted(rows, key=lambda row: -row[2])
