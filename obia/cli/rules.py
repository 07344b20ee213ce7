"""obia rules"""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

import obia
from obia.cli.console import cell, showing_progress
from obia.cli.ending import print_summary
from obia.cli.options import pack_option, with_options
from obia.cli.settings import PairFile, Pairs, read_settings
from obia.errors import InputError
from obia.model.manifest import MANIFEST


@with_options(obia.Project.rules)
def command(
    out: Path | None = None,
    /,
    *paths: Path,
    set: Pairs = None,
    settings: PairFile = None,
    listing: Annotated[bool, Parameter(name="--list")] = False,
    show: str | None = None,
    check: Path | None = None,
    copy: Path | None = None,
    pack: str | None = None,
    **options: Any,
) -> None:
    """Run rules on a project without segmenting again; or list, show, check or copy rules.

    Parameters
    ----------
    out
        The project. Without it, --list, --check and --copy use the shipped rules.
    paths
        Rule files or folders to add. A rule replaces the one that it redefines.
    listing
        Show every rule with its purpose, parameters and match count.
    show
        Print this rule with its :param lines, as the project ran it, to paste into Neo4j Browser.
    check
        Try a rule file or folder, and change nothing.
    copy
        Write the rules into this folder, to edit and run again.
    pack
        Which shipped rules, without a project: satellite, satellite_rgb, fine or fine_rgb.
    """
    shipped = pack_option(pack, out)
    parameters = read_settings(set, settings)
    changes = paths or parameters or any(map(options.get, ("only", "reset", "remove")))
    if show is not None:
        if out is None or changes or listing or check or copy:
            raise InputError("--show takes a project and no more: obia rules OUT --show RULE")
        print(cell(obia.open(out).show_rule(show)))
        return
    if listing or check or copy:
        if changes:
            raise InputError("--list, --check and --copy change nothing: run them on their own.")
        _inspect(out, listing=listing, check=check, copy=copy, **shipped)
        return
    if out is None or (options.get("only") and not paths):
        raise InputError("Give a project and the rules to run: obia rules OUT PATH")
    with showing_progress() as progress:
        project = obia.open(out)
        project.rules(paths, parameters=parameters, progress=progress, **options)
    for rule in project.manifest["rules"]:
        if any(Path(rule["file"]).is_relative_to(path.absolute()) for path in paths):
            print(_headline(rule))
    print_summary(out)


def _inspect(
    out: Path | None, *, listing: bool, check: Path | None, copy: Path | None, **pack: str
) -> None:
    is_pack = (
        out is not None and out.exists() and not (out / MANIFEST).exists() and not (check or copy)
    )
    owner: Any = obia if out is None or is_pack else obia.open(out)
    if listing:
        rules = obia.list_rules(out) if is_pack else owner.list_rules(**pack)
        _print_rules(rules.to_dict("records"))
    if check:
        count = owner.check_rules(check, **pack)
        print(f"{check}: {count} {'rule' if count == 1 else 'rules'} checked, no errors.")
    if copy:
        count = owner.copy_rules(copy, **pack)
        print(f"{count} rules copied. Edit them, then run: obia rules {out or 'OUT'} {copy}")


def _print_rules(records: Sequence[Mapping[str, Any]]) -> None:
    for rule in records:
        print(_headline(rule))
        values = ", ".join(f"{name}={cell(value)}" for name, value in rule["parameters"].items())
        for text in filter(None, (rule["purpose"], values)):
            print(textwrap.fill(cell(text), 100, initial_indent="    ", subsequent_indent="    "))


def _headline(rule: Mapping[str, Any]) -> str:
    line = f"{rule['name']} ({rule['kind']}: {rule['target']})"
    if isinstance(rule.get("skipped"), str):
        line += f": skipped, {rule['skipped']}"
    elif "matches" in rule:
        line += f": {rule['matches']:,} matches"
        if rule["dropped_tests"]:
            line += f", without the tests {', '.join(rule['dropped_tests'])}"
    return cell(line)
