"""What a graph gains in a store beyond its tables: points, and classes as labels."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from graphstore.cypher import quote_name

#: Every node that a store made has this label, and no other node is ever changed.
OWNED = "Stored"
#: One node a scene holds what was loaded, and whether the load was finished.
RECORD = "StoredScene"
#: A node that is being replaced, and waits for its successor because a user has linked to it.
WAITING = "StoredLink"
LOCK = "StoredLock"
POINT = "point"

RECORD_CONSTRAINTS = [
    f"CREATE CONSTRAINT stored_{label}_key IF NOT EXISTS FOR (n:{label}) REQUIRE n.name IS UNIQUE"
    for label in (RECORD, LOCK)
]


@dataclass(frozen=True)
class Style:
    """
    Attributes
    ----------
    point
        The longitude and latitude properties, from which a node gets a WGS84 ``point``.
    tags
        By label, a text property whose value also becomes a label: ``built_up`` gives ``BuiltUp``.
    classes
        By label, values of that property whose labels a query may name though no node has them.
    identity
        Properties that, with the id, tell that a reloaded node is still the same thing. Only then
        does it keep the relationships that users gave it.
    unlisted
        By label, properties that a query may read, but that a node returned whole leaves out.
    last
        A label whose nodes are loaded last and removed first, so that they stand for whole scenes.
    """

    point: tuple[str, str] | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    identity: tuple[str, ...] = ()
    last: str | None = None
    classes: Mapping[str, Collection[str]] = field(default_factory=dict)
    unlisted: Mapping[str, Collection[str]] = field(default_factory=dict)

    def tags_of(
        self, label: str, values: Collection[str], labels: Collection[str]
    ) -> dict[str, list[str]]:
        """The further labels of a label's nodes, each with the values that give it."""
        taken = [*labels, self.last or label]
        tags: dict[str, list[str]] = {}
        for value in sorted({*values, *self.classes.get(label, ())}):
            if tag := tag_label(value, label, taken):
                tags.setdefault(tag, []).extend([value] * (value in values))
        return tags

    def has_point(self, names: Collection[str]) -> bool:
        return self.point is not None and set(self.point) <= set(names) and POINT not in names

    def point_of(self, node: str) -> str:
        """Cypher for a node's point, which is null if either coordinate is."""
        lon, lat = (f"{node}.{quote_name(name)}" for name in self.point or ())
        return f"point({{longitude: {lon}, latitude: {lat}}})"

    def indexes(self, label: str, names: Collection[str]) -> list[str]:
        """The statements that create a label's constraint and indexes."""

        def create(what: str, suffix: str, body: str) -> str:
            name = quote_name(f"stored_{label}_{suffix}")
            return f"CREATE {what} {name} IF NOT EXISTS FOR (n:{quote_name(label)}) {body}"

        statements = [
            create("CONSTRAINT", "key", "REQUIRE (n.scene, n.id) IS UNIQUE"),
            create("INDEX", "scene", "ON (n.scene)"),
        ]
        if self.has_point(names):
            statements.append(create("POINT INDEX", POINT, f"ON (n.{POINT})"))
        if (tag := self.tags.get(label)) and tag in names:
            statements.append(create("INDEX", f"scene_{tag}", f"ON (n.scene, n.{quote_name(tag)})"))
        return statements


def tag_label(value: str, label: str, taken: Collection[str]) -> str | None:
    """The label for a value. A feature of kind ``road`` is a ``RoadFeature``, not a ``Road``."""
    name = "".join(word[0].upper() + word[1:] for word in re.findall(r"[^\W_]+", value))[:200]
    if name in (*taken, OWNED, RECORD, WAITING, LOCK):
        name += label
    return name or None
