"""What a rule is about: the label of the ids that it returns, or the nodes of each role."""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from graphstore.cypher import tree
from graphstore.cypher.outline import outline_of
from obia.model.nodes import LATE, NODES, is_optional
from obia.model.provenance import NOTHING, Holds, Source, labels_of
from obia.rules.language.query import Query

#: A query hands a node over as one number, ``id * KEY_BASE + its label's place``, since the node
#: itself would bring all its properties.
KEY_BASE = 256


def key_labels(layers: Sequence[str]) -> tuple[str, ...]:
    """The labels by their places."""
    return (*NODES, *layers)


def possible_labels(query: Query, *, is_feature: bool) -> list[str]:
    """The labels that the column ``id`` may be of, as far as the query tells."""
    sources = query.ids_in("id")
    if not sources:
        # Bare numbers, or a property that holds ids, are regions' if no other ground is in sight.
        others = (query.provenance.tables & query.labels) - {"Scene", "Class"}
        return [label for label in key_labels(query.layers) if label in {"Region", *others}]
    early = not is_feature and not query.labels & LATE
    return labels_of(
        source._replace(tables=frozenset({"Region"}))
        if "Region" in source.tables and _is_taken_for_a_region(query, source, early=early)
        else source
        for source in sources
    )


def other_labels(query: Query, label: str, column: str) -> list[str]:
    """The labels of the ids in a column that are not, and cannot be kept to, ``label``."""
    return labels_of(
        source._replace(tables=source.tables - {label})
        for source in query.ids_in(column)
        if label not in source.tables or not isinstance(source.pattern, tree.NodePattern)
    )


def kept_to(query: Query, label: str) -> tree.Query:
    """The query with ``label`` on each pattern whose ids might else be those of another."""
    sources = query.ids_in("id") | query.ids_in("link")
    loose = {one.pattern for one in sources if one.tables > {label}}

    def change(node: tree.Node) -> tree.Node | None:
        if node not in loose or not isinstance(node, tree.NodePattern):
            return None
        own = tree.Label(label).at(node)
        labels = tree.LabelLogic("&", [own, node.labels]) if node.labels else own
        return tree.rewrite_children(node, change).but(labels=labels)

    return tree.rewrite(query.tree, change) if loose else query.tree


def with_keys(query: Query, roles: Collection[str], others: Collection[str]) -> tree.Query:
    """The query with a list of keys in place of each role's nodes, and only these other columns."""
    branches = []
    for branch in query.tree.branches:
        *before, last = branch.clauses
        assert isinstance(last, tree.Projection)
        scope = query.provenance.after[last]
        items = [tree.Item(tree.Variable(name), name) for name in others]
        for name in roles:
            keys = keys_of(tree.Variable(name), scope.get(name, NOTHING), query.layers)
            items.append(tree.Item(keys, name))
        handed = last.but(keyword="WITH", items=[item.but(aliased=True) for item in last.items])
        returned = tree.Projection("RETURN", items).at(last)
        branches.append(branch.but(clauses=[*before, handed, returned]))
    return query.tree.but(branches=branches)


def is_plain(holds: Holds) -> bool:
    """Whether a value is always a node, always a path, or always a list of such values."""
    if any(entry.has_nodes for entry in holds.entries.values()):
        return False
    if holds.item:
        return not (holds.nodes or holds.path) and is_plain(holds.item)
    return not (holds.nodes and holds.path)


def sources_in(holds: Holds) -> frozenset[Source]:
    """Of the nodes in a value, or in its lists."""
    return holds.nodes | holds.path | (sources_in(holds.item) if holds.item else frozenset())


def keys_of(
    value: tree.Expression, holds: Holds, layers: Sequence[str], depth: int = 0
) -> tree.Expression:
    """The keys of the nodes in a plain value: a list, nested as deeply as the value is."""
    if not holds.has_nodes:
        return tree.Literal(None)
    if holds.path:
        value, holds = tree.Call("nodes", [value]), Holds(item=Holds(nodes=holds.path))
    if holds.item:
        each = f"each {depth}"
        key = keys_of(tree.Variable(each), holds.item, layers, depth + 1)
        return tree.Comprehension("list", each, value, None, key)
    places: Mapping[str, tree.Expression] = {
        label: tree.Literal(key_labels(layers).index(label)) for label in labels_of(holds.nodes)
    }
    place = next(iter(places.values()))
    if len(places) > 1:
        label = tree.Index(tree.Call("labels", [value]), tree.Literal(0))
        cases = [
            tree.When([tree.Comparison([tree.CaseSubject(), tree.Literal(name)], ["="])], number)
            for name, number in places.items()
        ]
        place = tree.Case(label, cases, tree.Literal(KEY_BASE - 1))
    base = tree.Arithmetic([tree.Property(value, "id"), tree.Literal(KEY_BASE)], ["*"])
    key = tree.Arithmetic([base, place], ["+"])
    return key if depth else tree.ListOf([key])


def _is_taken_for_a_region(query: Query, source: Source, *, early: bool) -> bool:
    """Whether a node with no label is plainly meant as one.

    So it is before patches exist; where it is a member or has a class, which all ground is or has
    as regions; and where the query reads of it what only regions have.
    """
    if source.pattern.labels:
        return False
    paths = (path for path in tree.walk(query.tree) if isinstance(path, tree.Path))
    links = [
        link
        for path in paths
        for link, ends in zip(path.links, pairwise(path.nodes), strict=True)
        if source.pattern in ends and isinstance(link, tree.RelationshipPattern)
    ]
    if any(getattr(link.labels, "name", "") in ("PART_OF", "IS_A") for link in links):
        return True
    reads = outline_of(query.tree).reads
    names = {read.name for read in reads if read.owner and read.owner.pattern is source.pattern}
    others = source.tables.intersection(NODES) - {"Region"}
    shared = {name for label in others for name in NODES[label].schema.names}
    return early or any(name not in shared and not is_optional(name) for name in names)
