"""The further labels and the point that a project's nodes have, in either engine."""

from collections.abc import Collection, Iterable

from graphstore.style import OWNED, Style, tag_label
from obia.cover import COVER_CODES
from obia.model.nodes import NODES

COVER_LABELS = frozenset(str(tag_label(name, "Region", NODES)) for name in COVER_CODES)

_TAGS = {label: node.tag for label, node in NODES.items() if node.tag}


def style_of(kinds: Collection[str] = ()) -> Style:
    """``kinds`` are those of features, which a query may name though none was found."""
    classes = {"cover": COVER_CODES, "kind": kinds}
    return Style(
        point=("lon", "lat"),
        tags=_TAGS,
        classes={label: classes.get(tag, ()) for label, tag in _TAGS.items()},
        identity=("x", "y", "area_m2", "kind", "name", "scheme"),
        last="Scene",
    )


def feature_label(kind: str) -> str | None:
    return tag_label(kind, "Feature", NODES)


def tables_of(labels: Iterable[str], layers: Collection[str] = ()) -> list[str]:
    """The tables that a node with some of these labels comes from: ``Lake`` is a ``Feature``.

    ``layers`` are the labels of the project's vector layers.
    """
    named = [label for label in labels if label != OWNED]
    if own := [label for label in named if label in NODES or label in layers]:
        return list(dict.fromkeys(own))
    tags = {"cover" if label in COVER_LABELS else "kind" for label in named}
    return [label for label, tag in _TAGS.items() if tag in tags]
