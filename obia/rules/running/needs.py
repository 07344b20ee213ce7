"""Which rules a scene lacks the measures or zones for."""

from collections.abc import Collection, Iterable, Sequence

from obia.errors import InputError
from obia.model.nodes import NODES, is_optional
from obia.project import Snapshot
from obia.rules.language.rule import Rule
from obia.rules.running.workspace import Workspace


def check_measures(rules: Sequence[Rule], project: Snapshot) -> None:
    """Refuse rules that read a measure which came after the release that made the project."""
    lacking = {m.name for m in NODES["Region"].properties if not m.needs}
    lacking -= {*project.graph.schema("Region").names, *(n for r in rules for n in r.writes)}
    if read := sorted(lacking.intersection(name for rule in rules for name in rule.reads)):
        scene = project.manifest.source["path"] or "SCENE"
        raise InputError(
            f"These rules read {' and '.join(read)}, which the release that made this project did "
            "not measure. The project is unchanged, and keeps its own rules. To get the measures, "
            f"map the scene again with the same options: obia map {scene} -o {project.base} "
            "--overwrite"
        )


class Absent:
    """The properties, labels and ``$estimates`` that this scene cannot supply to a rule."""

    def __init__(
        self, space: Workspace, estimates: Collection[str], optional: Iterable[str] = ()
    ) -> None:
        self._space = space
        self._estimates = estimates
        self._unwritten = set(optional)

    def __contains__(self, name: object) -> bool:
        assert isinstance(name, str)
        if name.startswith("$"):
            return name[1:] not in self._estimates
        return (name in self._unwritten or is_optional(name)) and not self._exists(name)

    def skipped(self, rule: Rule) -> None:
        self._unwritten.update(rule.writes)

    def lacking(self, rule: Rule) -> list[str]:
        """What the rule needs and cannot have."""
        stated = {name for name in rule.needs if not self._exists(name)}
        read = {name for name in (*rule.reads, *rule.query.labels) if name in self}
        return sorted(stated | read)

    def superseded(self, rule: Rule) -> bool:
        """Whether the rule is the stand-in for something that the scene has."""
        return bool(rule.without) and all(self._exists(name) for name in rule.without)

    def _exists(self, name: str) -> bool:
        if name.startswith("$"):
            return name[1:] in self._estimates
        graph, labels = self._space.graph, self._space.labels
        # A layer's attribute called "elevation_m" or "height" is no such measure.
        own = (graph.schema(label) for label in labels if label in NODES)
        return name in labels or any(schema.get_field_index(name) >= 0 for schema in own)
