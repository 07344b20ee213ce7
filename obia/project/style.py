"""The further labels and the point that a project's nodes have, in either engine."""

from collections.abc import Collection, Iterable

from graphstore.style import OWNED, Style, tag_label
from obia.cover import COVER_CODES
from obia.project.manifest import Manifest

#: The labels that have a table of their own.
NODE_LABELS = ("Region", "Patch", "Zone", "Feature", "Road", "Junction", "Class", "Scene")
COVER_LABELS = frozenset(str(tag_label(name, "Region", NODE_LABELS)) for name in COVER_CODES)


def style_of(kinds: Collection[str] = ()) -> Style:
    """``kinds`` are those of features, which a query may name though none was found."""
    return Style(
        point=("lon", "lat"),
        tags={"Region": "cover", "Patch": "cover", "Feature": "kind"},
        classes={"Region": COVER_CODES, "Patch": COVER_CODES, "Feature": kinds},
        identity=("x", "y", "area_m2", "kind", "name", "scheme"),
        last="Scene",
    )


def feature_kinds(manifest: Manifest) -> set[str]:
    return {rule["target"] for rule in manifest.get("rules", ()) if rule["kind"] == "feature"}


def feature_label(kind: str) -> str | None:
    return tag_label(kind, "Feature", NODE_LABELS)


def tables_of(labels: Iterable[str]) -> list[str]:
    """The tables that a node with some of these labels comes from: ``Lake`` is a ``Feature``."""
    named = [label for label in labels if label != OWNED]
    if own := [label for label in named if label in NODE_LABELS]:
        return list(dict.fromkeys(own))
    implied = (("Region", "Patch") if label in COVER_LABELS else ("Feature",) for label in named)
    return list(dict.fromkeys(table for tables in implied for table in tables))
