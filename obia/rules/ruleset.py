"""A project's rules with the user's settings, and what its manifest keeps of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from obia.errors import InputError, RuleError, damaged
from obia.model.change import CHANGE_KIND
from obia.model.manifest import MANIFEST, RuleRecord
from obia.model.packs import SATELLITE
from obia.project import Snapshot
from obia.rules.checks import check_odds, check_rules
from obia.rules.language.header import parse_rule
from obia.rules.language.packs import apply_settings, has_setting, overlay, with_texts
from obia.rules.language.retired import without_retired, without_satellites
from obia.rules.language.rule import Rule

_UNCHANGED_KINDS = "unchanged_kinds"


class RuleSet:
    def __init__(self, rules: Sequence[Rule], settings: Mapping[str, Any]) -> None:
        #: As their files have them.
        self.originals = list(rules)
        self.settings = {key: str(value) for key, value in settings.items()}
        #: With the settings applied, and the estimates that those fix.
        applied, self.fixed = apply_settings(rules, settings)
        self.rules = _with_kinds(applied)
        for rule in self.rules:
            if rule.weighs_odds:
                check_odds(rule)

    @classmethod
    def of(cls, snapshot: Snapshot) -> RuleSet:
        """The rules that a project last ran."""
        manifest, records = snapshot.manifest, snapshot.manifest.rules
        try:
            rules = [parse_rule(r.cypher, name=r.name, file=r.file) for r in records]
            return cls(_among(rules, manifest.layer_labels), manifest.settings)
        except RuleError as error:
            raise damaged(snapshot.file(MANIFEST), error) from None

    @classmethod
    def gather(
        cls,
        base: Sequence[Rule],
        paths: Iterable[Path],
        settings: Mapping[str, Any],
        earlier: Mapping[str, Any],
        layers: tuple[str, ...] = (),
        pack: str = SATELLITE,
        *,
        change: bool = False,
        texts: Mapping[str, str] | None = None,
    ) -> RuleSet:
        """Lay the rules at ``paths`` over ``base``. Unchanged rules keep ``earlier`` settings.

        ``layers`` are the labels of the project's vector layers. With ``change`` it has two dates.
        ``texts`` are further rules by name. One that is edited so keeps the settings of the
        parameters whose own values it leaves as they were.
        """
        rules = list(base)
        for path in paths:
            if not path.exists():
                raise InputError(f"There is no rule file or folder {path}.")
            rules = overlay(rules, path, pack, change=change)
        rules = _among(with_texts(rules, texts or {}, pack, change=change), layers)
        known = {rule.text for rule in base}
        fresh = [rule for rule in rules if rule.text not in known]
        check_rules(fresh, among=rules)
        settings = without_satellites(without_retired(settings, rules), rules, pack)
        edited = {rule.name: rule.parameters.items() for rule in base if rule.name in (texts or ())}
        anew = [
            replace(r, parameters={n: v for n, v in r.parameters.items() if (n, v) not in same})
            for r in fresh
            for same in [edited.get(r.name, ())]
        ]
        kept = {
            key: value
            for key, value in earlier.items()
            if has_setting(rules, key) and not has_setting(anew, key) and key not in settings
        }
        return cls(rules, {**kept, **settings})


def _with_kinds(rules: list[Rule]) -> list[Rule]:
    """Rules of change that list the unchanged kinds get those that headers put under them too."""
    kinds = [rule for rule in rules if rule.scheme == CHANGE_KIND]

    def widened(rule: Rule) -> Rule:
        listed: Any = rule.parameters.get(_UNCHANGED_KINDS)
        if not (rule.of_two_dates and isinstance(listed, list)):
            return rule
        names = list(listed)
        for name in names:
            names += sorted({kind.target for kind in kinds if name in kind.parents} - {*names})
        return replace(rule, parameters={**rule.parameters, _UNCHANGED_KINDS: names})

    return [widened(rule) for rule in rules]


def _among(rules: Sequence[Rule], layers: tuple[str, ...]) -> list[Rule]:
    return [rule if rule.layers == layers else replace(rule, layers=layers) for rule in rules]


def describe_rule(rule: Rule) -> RuleRecord:
    """The record of a rule that has yet to run."""
    return RuleRecord(
        name=rule.name,
        kind=rule.kind,
        target=", ".join(rule.targets),
        scheme=rule.scheme,
        file=rule.file,
        purpose=rule.purpose,
        parameters=dict(rule.parameters),
        reads=sorted(rule.reads - {"id", "scene", "$scene"}),
        cypher=rule.text,
    )
