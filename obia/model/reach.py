"""Which tables a pattern's labels name, and which its relationships lead to."""

from graphstore.cypher import tree
from graphstore.style import OWNED
from obia.model.nodes import NODES, OVERLAPS, RELATIONSHIPS
from obia.model.style import tables_of

Tables = frozenset[str]
Link = tree.RelationshipPattern | tree.Repetition


def ends_by_type(layers: tuple[str, ...]) -> dict[str, list[tuple[str, str]]]:
    """The pairs of labels that each type may join, in a project with these vector layers."""
    ends = {edge.type: list(edge.ends) for edge in RELATIONSHIPS}
    ends[OVERLAPS] += [("Region", label) for label in layers]
    ends["PART_OF"] += [(label, "Feature") for label in layers]
    # A class rule may return the ids of any label.
    ends["IS_A"] = [(label, "Class") for label in (*NODES, *layers)]
    return ends


class Reach:
    def __init__(self, layers: tuple[str, ...]) -> None:
        self._layers, self._ends = layers, ends_by_type(layers)
        self._all = frozenset({*NODES, *layers})

    def tables(self, labels: tree.Labels | None) -> Tables:
        match labels:
            case tree.Label(name) if name != OWNED:
                return frozenset(tables_of([name], self._layers))
            case tree.LabelLogic("&", operands):
                # A label that is no table's may be the user's own, which says nothing of the table.
                own = [x for x in operands if isinstance(x, tree.Label) and x.name in self._all]
                return self._all.intersection(*map(self.tables, own or operands))
            case tree.LabelLogic("|", operands):
                return frozenset().union(*map(self.tables, operands))
            case tree.LabelLogic("!", [tree.Label(name)]):
                return self._all - {name}
        return self._all

    def beyond(self, link: Link, start: Tables, *, ahead: bool) -> Tables:
        """The tables at the other end of a link, or anywhere along a repeated one."""
        if isinstance(link, tree.RelationshipPattern) and not link.length:
            return self._step(link, start, ahead=ahead)
        parts = tree.walk(link, subqueries=False)
        steps = [one for one in parts if isinstance(one, tree.RelationshipPattern)]
        least, _ = link.bounds if isinstance(link, tree.Repetition) else link.length or (1, 1)
        reached: Tables = frozenset() if least else start
        for _ in self._all:
            reached = reached.union(*(self._step(x, reached | start, ahead=ahead) for x in steps))
        return reached

    def _step(self, link: tree.RelationshipPattern, start: Tables, *, ahead: bool) -> Tables:
        parts = list(tree.walk(link.labels)) if link.labels else []
        types = {part.name for part in parts if isinstance(part, tree.Label)}
        if not types or any(getattr(part, "operator", "|") != "|" for part in parts):
            types = set(self._ends)
        if not types <= self._ends.keys():
            return self._all
        pairs = [pair for name in types for pair in self._ends[name]]
        forward, back = {b for a, b in pairs if a in start}, {a for a, b in pairs if b in start}
        if not link.direction:
            return frozenset(forward | back)
        return frozenset(forward if (link.direction == ">") == ahead else back)
