"""The calls that change a project, or show what a change would do.

Each is one public call, and so is made whole or not at all.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal, NamedTuple

import msgspec

from graphstore.asking import manner
from obia.api import correcting, learning, rule_changes
from obia.errors import InputError
from obia.model.change import CHANGE_KIND
from obia.model.manifest import Manifest
from obia.outputs.legend import Legend
from obia.outputs.report.sections import decided
from obia.outputs.viewer.packing import pack_column
from obia.pipeline.effect import GAINED, HIGHER, LOST, LOWER
from obia.project import transaction
from obia.project.snapshot import CORRECTIONS
from obia.rules.classes import class_names
from obia.rules.language.packs import own_rules
from obia.rules.language.rule import Rule
from obia.workbench.drafts import as_rule
from obia.workbench.lookups import frame_of
from obia.workbench.session import Session

_WAYS = Legend((GAINED, LOST, HIGHER, LOWER), ("#35d6ff", "#ff5a4a", "#ffd21f", "#b79bff"))
_MOST_LISTED = 500


class Undo(NamedTuple):
    """It holds only while the project is in the state that the change left."""

    title: str
    revision: str
    call: Callable[[], object]


class Edit(msgspec.Struct, forbid_unknown_fields=True):
    """As the options of ``Project.rules``."""

    parameters: dict[str, str] = {}
    texts: dict[str, str] = {}
    remove: list[str] = []


def state(session: Session) -> dict[str, Any]:
    """The rules with their settings, the corrections, and what can be undone."""
    with session.handle.reading() as snapshot:
        manifest, rules = snapshot.manifest, session.handle.rules(snapshot)
        own, results = {record.name for record in own_rules(manifest.rules)}, decided(snapshot)
        listed = [
            {
                "name": rule.name,
                "kind": rule.kind,
                "text": rule.text,
                "purpose": rule.purpose,
                "isOwn": rule.name in own,
                "skipped": record.skipped,
                "result": results.get(rule.name) or f"{record.matches:,} matches",
                "settings": [*_settings(rule, original, manifest.estimates)],
            }
            for rule, original, record in zip(
                rules.rules, rules.originals, manifest.rules, strict=True
            )
        ]
        kinds = class_names(snapshot.graph, CHANGE_KIND) if manifest.pair else []
        named = {rule.target for rule in rules.rules if rule.scheme == CHANGE_KIND}
    last = session.undoes[-1] if session.undoes else None
    return {
        "rules": listed,
        "corrections": _corrections(session) if CORRECTIONS in manifest.files else [],
        "changeKinds": [kind for kind in kinds if kind in named],
        "isRefitted": bool(manifest.refitted),
        "undo": last.title if last and last.revision == manifest.revision else None,
    }


def _settings(rule: Rule, original: Rule, estimates: dict[str, float]) -> Iterator[dict[str, Any]]:
    """``own`` is the value in the rule's text."""
    remarks = dict(rule.remarks)
    for test in rule.soft_tests:
        remarks |= {test.parameter(part): "" for part in test.parts}
        remarks[test.parameter(test.parts[0])] = "; ".join(filter(None, (test.unit, test.reason)))
    for name, value in rule.parameters.items():
        own = original.parameters.get(name)
        yield {"name": name, "value": value, "own": own, "remark": remarks.get(name, "")}
    for name in filter(rule.estimates, estimates):
        yield {"name": name, "value": estimates[name], "remark": "estimated from the scene"}


def _corrections(session: Session) -> list[dict[str, Any]]:
    """The latest first. One may have many places."""
    made = correcting.corrections(session.handle)
    with session.handle.reading() as snapshot:
        made[["x", "y"]] = frame_of(snapshot).cells(made[["x", "y"]].to_numpy())
    firsts = dict.fromkeys(("source", "x", "y"), "first")
    classes = {"cover": lambda names: sorted(set(names))}
    summed = made.groupby("number").agg(firsts | classes | {"regions": "sum", "area_m2": "sum"})
    return summed.reset_index().to_dict("records")[::-1][:_MOST_LISTED]


def draft(session: Session, cypher: str, kind: Literal["cue", "feature"], name: str) -> str:
    with session.handle.reading() as snapshot:
        return as_rule(cypher, kind, name, snapshot.manifest.layer_labels)


def preview(session: Session, edit: Edit) -> dict[str, Any]:
    effect = rule_changes.preview_rules(session.handle, edit.parameters, edit.texts, edit.remove)
    differences = [
        {
            "subject": one.subject,
            "column": pack_column(one.subject, one.after, None if one.kind == "class" else _WAYS),
            "moves": [move._asdict() for move in one.moves],
            "counts": one.counts,
            "isMapped": one.kind in ("class", "feature"),
        }
        for one in effect.differences
    ]
    return effect._asdict() | {"differences": differences}


def keep(session: Session, edit: Edit) -> None:
    names = [*edit.parameters, *edit.texts, *edit.remove]
    if not names:
        raise InputError("Nothing has been changed.")
    with _changing(session, f"the change to {names[0]}{' and more' * bool(names[1:])}"):
        rule_changes.run_rules(
            session.handle, **msgspec.structs.asdict(edit), progress=_unless_stopped
        )


def correct(
    session: Session,
    to: str,
    cell: tuple[float, float] | None = None,
    region: int | None = None,
    cypher: str | None = None,
    before: bool = False,
) -> int:
    """A ``region``, as the point ``cell`` within it if that is on the Earth; or a query's nodes."""
    at = None
    if cell is not None:
        with session.handle.reading() as snapshot:
            grid = snapshot.grid
        place = grid.lonlat(*grid.xy(cell[1] // 1 + 0.5, cell[0] // 1 + 0.5))
        at = None if place is None else (float(place[0]), float(place[1]))
    if at is None and region is not None:
        cypher = f"MATCH (r:Region) WHERE r.id = {region:d} RETURN r.id AS id"
    back = partial(correcting.correct, session.handle, undo=True)
    with _changing(session, f"the correction to {to.replace('_', ' ')}", back):
        return correcting.correct(
            session.handle, at=at, query=cypher, to=to, before=before, progress=_unless_stopped
        )


def uncorrect(session: Session, number: int) -> int:
    with session.changing:
        return correcting.correct(session.handle, undo=number, progress=_unless_stopped)


def refit(session: Session, undo: bool = False) -> dict[str, Any]:
    with _changing(session, "taking back the refit" if undo else "the refit"):
        result = learning.train(session.handle, scheme="cover", undo=undo)
    return {key: result[key] for key in ("title", "tables", "notes")}


def undo(session: Session) -> str:
    """Take back the last change that was made here."""
    with session.changing:
        undoes = session.undoes
        if not undoes or undoes[-1].revision != _manifest(session).revision:
            raise InputError("There is nothing to undo.")
        undoes[-1].call()
        title = undoes.pop().title
        if undoes:
            undoes[-1] = undoes[-1]._replace(revision=_manifest(session).revision)
    return title


@contextmanager
def _changing(
    session: Session, title: str, back: Callable[[], object] | None = None
) -> Iterator[None]:
    """Without a way ``back``, the change is undone by running the earlier rules and settings."""
    with session.changing:
        before, undoes = _manifest(session), session.undoes
        yield
        if undoes and undoes[-1].revision != before.revision:
            undoes.clear()
        back = back or partial(rule_changes.restore_rules, session.handle, before)
        undoes.append(Undo(title, _manifest(session).revision, back))


def _manifest(session: Session) -> Manifest:
    with transaction.reading(session.handle.path) as manifest:
        return manifest


def _unless_stopped(stage: str, done: int, total: int) -> None:
    manner().check()


CALLS = (state, draft, preview, keep, correct, uncorrect, refit, undo)
