"""A user's work that a change would drop, kept as files in the project."""

import json
import shutil
import warnings
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from graphstore.errors import DamagedTableError
from graphstore.graph import Graph
from obia.errors import ObiaWarning, ProjectError
from obia.model.layers import LayerRecord
from obia.model.manifest import MANIFEST, Manifest, read_manifest
from obia.model.nodes import NODES
from obia.project.snapshot import CORRECTIONS, GRAPH, REGIONS, Snapshot
from obia.project.transaction import SET_ASIDE
from obia.reading.vectors import is_local
from obia.rules.classes import schemes_of
from obia.rules.language.packs import own_rules, write_rules
from obia.rules.ruleset import RuleSet


class SetAside:
    """The files are staged with the draft, so they come with the change or not at all."""

    def __init__(self, draft: Snapshot) -> None:
        assert draft.base is not None
        self._project, self._staged, self._manifest = draft.base, draft.path, draft.manifest
        folders = (Path(SET_ASIDE, str(number)) for number in count(1))
        self._folder = next(folder for folder in folders if not (draft.base / folder).exists())
        self._kinds: list[str] = []

    def rules(self, old: Manifest, new: RuleSet) -> None:
        """The user's own rules that ``new`` lacks."""
        texts = {rule.text for rule in new.rules}
        if own := own_rules(rule for rule in old.rules if rule.cypher not in texts):
            write_rules(own, self._path("rules", "rules"))

    def settings(self, old: Manifest, new: RuleSet, *, afresh: bool) -> None:
        """Those that ``new`` lacks; if it starts ``afresh``, those that it has otherwise too."""
        if lost := [
            f"{key}={value}\n"
            for key, value in old.settings.items()
            if key not in new.settings or (afresh and new.settings[key] != value)
        ]:
            self._path("settings", "settings.txt").write_text("".join(lost), "utf-8")

    def values(self, graph: Graph, label: str, names: list[str]) -> None:
        """With each node's place, since its id will mean another."""
        from obia.outputs.export.tables import write_csv

        places = [
            n for n in ("id", "x", "y", "lon", "lat", "wkt") if n in graph.schema(label).names
        ]
        table = graph.table(label, list(dict.fromkeys([*places, *names])))
        write_csv(table.schema, [table], self._path("properties", f"{label}.csv"))

    def layers(self, old: Mapping[str, LayerRecord], *, listed: bool = True) -> None:
        """Where each came from, and the project's copy of any that is no longer there."""
        lines = []
        for name, record in old.items():
            copy = self._project / record.file(name)
            if record.source and listed:
                lines.append(f"{name}={record.source}\n")
            if copy.is_file() and not is_local(record.source):
                shutil.copyfile(copy, self._path("layers", copy.name))
        if lines:
            self._path("layers", "layers.txt").write_text("".join(lines), "utf-8")

    def corrections(self) -> None:
        if (self._project / CORRECTIONS).is_file():
            shutil.copyfile(self._project / CORRECTIONS, self._path("corrections", CORRECTIONS))

    def project(self, new: RuleSet, *, keep: bool = False) -> None:
        """All that the user put into a project which is about to be replaced, and is not kept."""
        folder = self._project
        for file in folder.glob("*_signatures.json"):
            shutil.copyfile(file, self._path("signatures", file.name))
        if not keep:
            self.corrections()
        try:
            old = read_manifest(folder)
        except ProjectError:
            if (folder / MANIFEST).exists():
                shutil.copyfile(folder / MANIFEST, self._path("damaged manifest", "manifest.json"))
            return
        self.rules(old, new)
        self.settings(old, new, afresh=not keep)
        now = self._manifest.layers | self._manifest.guides
        sources = {record.source for record in now.values()} - {None}
        self.layers(
            {
                name: record
                for name, record in (old.layers | old.guides).items()
                if record.source not in sources and record != now.get(name)
            }
        )
        if old.results:
            text = json.dumps(old.results, indent=1, ensure_ascii=False)
            self._path("results", "results.json").write_text(text, "utf-8")
        try:
            self._all_values(Graph.open(folder / GRAPH), old)
        except (DamagedTableError, KeyError):
            for label in {*old.properties, *["Region"] * bool(old.results)} & NODES.keys():
                with suppress(FileNotFoundError):
                    name = f"{label}.parquet"
                    shutil.copyfile(folder / GRAPH / name, self._path("tables", name))

    def announce(self) -> None:
        if self._kinds:
            kinds, folder = ", ".join(dict.fromkeys(self._kinds)), self._project / self._folder
            message = f"What this change dropped of your work ({kinds}) is set aside in {folder}."
            warnings.warn(message, ObiaWarning, stacklevel=2)

    def _all_values(self, graph: Graph, old: Manifest) -> None:
        unruled = {*schemes_of(graph)} - {*old.written.get("Region", ())}
        learnt = sorted(scheme for scheme in unruled if f"{scheme}.tif" in old.files)
        for label in graph.labels:
            if label not in (*NODES, *old.layer_labels) and f"{GRAPH}/{label}.parquet" in old.files:
                self.values(graph, label, graph.schema(label).names)
            own = [*old.properties.get(label, ()), *(learnt if label == "Region" else ())]
            if names := [name for name in own if name in graph.schema(label).names]:
                self.values(graph, label, names)
                if label == "Region" and (self._project / REGIONS).is_file():
                    shutil.copyfile(self._project / REGIONS, self._path("properties", REGIONS))

    def _path(self, kind: str, name: str) -> Path:
        self._kinds.append(kind)
        (self._staged / self._folder).mkdir(parents=True, exist_ok=True)
        return self._staged / self._folder / name
