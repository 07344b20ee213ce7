"""Listing, checking and copying rules, and the model that they add to."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from obia.api.handle import Handle
from obia.arguments import File, checked
from obia.model.manifest import RuleRecord
from obia.model.measures import FINE
from obia.model.packs import SATELLITE, pack_named
from obia.project import Snapshot

if TYPE_CHECKING:
    import pandas as pd

    from obia.rules.language.rule import Rule

_LISTED = ["name", "kind", "target", "scheme", "purpose", "parameters"]


def project_rules(handle: Handle) -> "pd.DataFrame":
    """List this project's rules.

    Returns
    -------
    pandas.DataFrame
        The columns of :func:`obia.list_rules`; each rule's count of ``matches``; why it was
        ``skipped``, if it was; and the ``dropped_tests`` that needed something which the scene
        lacks.

    Examples
    --------
    >>> rules = project.list_rules()
    >>> skipped = rules.dropna(subset="skipped")[["name", "skipped"]]
    """
    with handle.reading() as snapshot:
        return _frame(snapshot.manifest.rules, [*_LISTED, "matches", "skipped", "dropped_tests"])


def show_rule(handle: Handle, name: str) -> str:
    """Give a rule as this project ran it, to paste into Neo4j Browser.

    Parameters
    ----------
    name
        The rule's name, as :meth:`list_rules` has it, or its last part if that tells which.

    Returns
    -------
    str
        A ``:param`` line for each parameter, and then the rule's text.

    Examples
    --------
    >>> print(project.show_rule("features/lake"))
    :param ...
    // feature: lake
    ...
    """
    from obia.rules.pasting import script_of

    with handle.reading() as snapshot:
        return script_of(snapshot, name)


@checked
def list_rules(path: File | None = None, *, pack: str = SATELLITE) -> "pd.DataFrame":
    """List a shipped pack's rules, or those in a file or folder.

    Parameters
    ----------
    path
        A rule file or folder, in place of the pack.
    pack
        satellite, satellite_rgb, fine or fine_rgb.

    Returns
    -------
    pandas.DataFrame
        A row for each rule: its ``name``, its ``kind``, the ``target`` that it sets, its
        ``scheme``, its ``purpose``, and its ``parameters`` as a dict.

    Examples
    --------
    >>> rules = obia.list_rules(pack="fine")
    >>> "building" in rules[rules.kind == "feature"].target.tolist()
    True
    """
    from obia.rules.language.packs import read_rules
    from obia.rules.ruleset import describe_rule

    rules = _rules_of(pack) if path is None else read_rules(Path(path))
    return _frame(map(describe_rule, rules), _LISTED)


def check_against(handle: Handle, path: File) -> int:
    """Try rules on a copy of this project's graph, beside its own rules. Nothing changes.

    The first fault raises :class:`obia.RuleError`, with its file and line.

    Parameters
    ----------
    path
        A rule file or folder.

    Returns
    -------
    int
        The number of rules there that the project does not already have.

    Examples
    --------
    >>> with open("wet.cypher", "w") as file:
    ...     print("// cue: is_wet", file=file)
    ...     print("MATCH (r:Region) WHERE r.mndwi > 0 RETURN r.id AS id", file=file)
    >>> project.check_rules("wet.cypher")
    1
    """
    with handle.reading() as snapshot:
        return _check(Path(path), snapshot)


@checked
def check_rules(path: File, *, pack: str = SATELLITE) -> int:
    """Try rules beside a shipped pack's, on a part of the shipped scene.

    The first fault raises :class:`obia.RuleError`, with its file and line.

    Parameters
    ----------
    path
        A rule file or folder.
    pack
        satellite, satellite_rgb, fine or fine_rgb.

    Returns
    -------
    int
        The number of rules there that the pack does not already have.

    Examples
    --------
    >>> with open("wet.cypher", "w") as file:
    ...     print("// cue: is_wet", file=file)
    ...     print("MATCH (r:Region) WHERE r.wetness > 0 RETURN r.id AS id", file=file)
    >>> obia.check_rules("wet.cypher")
    Traceback (most recent call last):
    obia.errors.RuleError: ...wet.cypher, line 2: ...wetness...
    """
    return _check(Path(path), pack)


def copy_from(handle: Handle, folder: File) -> int:
    """Write this project's rules out as files, to edit and give to :meth:`rules`.

    Parameters
    ----------
    folder
        Where they go. No file is replaced.

    Returns
    -------
    int
        The number of files.

    Examples
    --------
    >>> project.copy_rules("my_rules") == len(project.list_rules())
    True
    """
    with handle.reading() as snapshot:
        return _copy(Path(folder), snapshot)


@checked
def copy_rules(folder: File, *, pack: str = SATELLITE) -> int:
    """Write a shipped pack's rules out as files, to edit and give to :func:`obia.map`.

    Parameters
    ----------
    folder
        Where they go. No file is replaced.
    pack
        satellite, satellite_rgb, fine or fine_rgb.

    Returns
    -------
    int
        The number of files.

    Examples
    --------
    >>> obia.copy_rules("my_rules") == len(obia.list_rules("my_rules"))
    True
    """
    return _copy(Path(folder), pack)


def project_schema(handle: Handle) -> "pd.DataFrame":
    """List the labels, relationships and properties that this project holds.

    Returns
    -------
    pandas.DataFrame
        With the columns of :func:`obia.schema`.

    Examples
    --------
    >>> schema = project.schema()
    >>> set(schema[schema.property == "border_m"].label)
    {'TOUCHES'}
    """
    with handle.reading() as snapshot:
        return _schema(snapshot)


@checked
def schema(*, pack: str = SATELLITE) -> "pd.DataFrame":
    """List the labels, relationships and properties that a project with a shipped pack may have.

    Parameters
    ----------
    pack
        satellite, satellite_rgb, fine or fine_rgb.

    Returns
    -------
    pandas.DataFrame
        Each row has its ``element`` (node or relationship), ``label``, ``property``, ``type``,
        ``unit``, ``meaning`` and ``owner``. A ``working`` value is only a step towards other rules'
        results, and may change between releases. A label's own row has no ``property``.

    Examples
    --------
    >>> schema = obia.schema()
    >>> schema[schema.label == "Region"].set_index("property").unit["nir"]
    'reflectance'
    """
    return _schema(pack)


def _rules_of(owner: Snapshot | str) -> list["Rule"]:
    """A project's rules, or those of the pack with this name."""
    from obia.rules.language.packs import shipped_rules
    from obia.rules.ruleset import RuleSet

    if isinstance(owner, str):
        return shipped_rules(pack_named(owner).name)
    return RuleSet.of(owner).originals


def _check(path: Path, owner: Snapshot | str) -> int:
    from obia.pipeline.trial import check_names, for_any_scene, tried
    from obia.rules.ruleset import RuleSet
    from obia.rules.running.needs import check_measures

    project = None if isinstance(owner, str) else owner
    pack = pack_named(owner).name if isinstance(owner, str) else owner.manifest.pack
    old = RuleSet.of(project) if project else None
    base = old.originals if old else _rules_of(pack)
    earlier, layers = (old.settings, project.manifest.layer_labels) if old and project else ({}, ())
    change = project is not None and project.manifest.pair is not None
    rules = RuleSet.gather(base, [path], {}, earlier, layers, pack, change=change)
    own = [rule for rule in rules.originals if rule not in base]
    check_names(own, rules, project)
    if project:
        check_measures(rules.rules, project)
        with tried(project, rules, old):
            pass
    else:
        with _trial_project(own, pack) as sample, tried(sample, for_any_scene(rules), None):
            pass
    return len(own)


@contextmanager
def _trial_project(rules: Sequence["Rule"], pack: str) -> Iterator[Snapshot]:
    from obia.api.mapping import map as map_scene
    from obia.pipeline.trial import write_trial_scene

    with tempfile.TemporaryDirectory(prefix="obia-") as name:
        folder = Path(name)
        options = write_trial_scene(folder, rules)
        map_scene(out=folder / "out", only_rules=True, levels=2, pack=pack, **options).close()
        with Handle(folder / "out").reading() as snapshot:
            yield snapshot


def _copy(folder: Path, owner: Snapshot | str) -> int:
    from obia.project.destination import filling
    from obia.rules.language.packs import write_rules
    from obia.rules.ruleset import describe_rule

    records = [describe_rule(rule) for rule in _rules_of(owner)]
    with filling(folder, None if isinstance(owner, str) else owner) as draft:
        write_rules(records, draft)
    return len(records)


def _schema(owner: Snapshot | str) -> "pd.DataFrame":
    import pandas as pd

    from obia.rules.schema import describe

    entries = describe(_rules_of(owner), None if isinstance(owner, str) else owner)
    if isinstance(owner, str) and not pack_named(owner).is_fine:
        entries = (one for one in entries if one.property not in {m.name for m in FINE})
    return pd.DataFrame(entries, dtype=object).astype({"working": bool})


def _frame(records: Iterable[RuleRecord], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(map(msgspec.structs.asdict, records), columns=columns)
