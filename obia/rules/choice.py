"""Choosing the pack that a scene is mapped with."""

import warnings
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from obia.errors import InputError, ObiaWarning
from obia.model.packs import PACKS, SATELLITE, Pack, is_fine, pack_named
from obia.reading.scene import Scene
from obia.rules.language.packs import has_setting, is_of, read_rules, shipped_rules
from obia.rules.language.rule import Rule

_COLOUR = {"blue", "green", "red"}


def choose_pack(
    scene: Scene, wanted: str | None, paths: Iterable[Path], settings: Collection[str]
) -> Pack:
    """The ``wanted`` one, or else the one that suits the scene and the user's rules."""
    if wanted is not None:
        pack = pack_named(wanted)
        lacking = ({"green", "red", "nir"} if pack.has_nir else _COLOUR) - {*scene.bands}
        if lacking and pack.name != SATELLITE:
            raise InputError(
                f"The pack {pack.name} needs {' and '.join(sorted(lacking))}, and {scene.name} has "
                f"{', '.join(scene.bands)}. Leave --pack out, or name the bands with --bands."
            )
        return pack
    pack = suited_pack(scene)
    if pack.name == SATELLITE:
        return pack
    own = [rule for path in paths if path.exists() for rule in read_rules(path)]
    if tie := _tie_to_satellite(pack.name, own, settings):
        message = (
            f"The pack {pack.name} suits this scene, but {SATELLITE} was used, since {tie} builds "
            f"on it. Adapt that and give --pack {pack.name}, or give --pack {SATELLITE}."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)
        return PACKS[SATELLITE]
    return pack


def suited_pack(scene: Scene) -> Pack:
    bands, grid = {*scene.bands}, scene.grid
    has_nir = {"green", "red", "nir"} <= bands
    if not (has_nir or bands >= _COLOUR):
        return PACKS[SATELLITE]
    fine = is_fine(grid, has_nir=has_nir)
    return next(one for one in PACKS.values() if (one.is_fine, one.has_nir) == (fine, has_nir))


def _tie_to_satellite(pack: str, own: Sequence[Rule], settings: Collection[str]) -> str | None:
    """A rule or setting of the user's that works only beside the first release's pack."""
    # A folder may hold the rules of several packs. It serves those whose evidence it has.
    is_mixed = any(rule.packs == (SATELLITE,) for rule in own)
    serves = any(pack in rule.packs and (rule.weighs_odds or not is_mixed) for rule in own)
    if serves or not (own or settings):
        return None
    shipped, beside = shipped_rules(SATELLITE), [*shipped_rules(pack), *own]
    only = [rule for rule in shipped if not is_of(rule, pack)]
    unmet = {name for rule in only for name in rule.writes}
    unmet -= {name for rule in beside for name in rule.writes}
    copies = {(rule.stem, rule.targets) for rule in only if rule.parameters}
    for rule in own:
        is_copy = (rule.stem, rule.targets) in copies and _shares_parameters(rule, only)
        if rule.packs == (SATELLITE,) or rule.reads & unmet or is_copy:
            return rule.file
    tied = (key for key in settings if has_setting(shipped, key) and not has_setting(beside, key))
    return next((f"the setting {key}" for key in tied), None)


def _shares_parameters(rule: Rule, shipped: Sequence[Rule]) -> bool:
    return any(rule.stem == one.stem and rule.parameters.keys() & one.parameters for one in shipped)
