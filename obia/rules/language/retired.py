"""Parameters that released rules had, and that the shipped ones have no more."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from obia.errors import ObiaWarning
from obia.model.packs import SATELLITE
from obia.rules.language.packs import has_setting, shipped_rules
from obia.rules.language.rule import Rule

#: By the class whose table of evidence does their work.
_RETIRED = {
    "trees": (
        "canopy_limit", "canopy_openness", "canopy_texture", "edge_green", "edge_nir", "edge_red",
        "edge_swir1", "edge_texture", "leafless_max_visible", "leafless_min_ndvi",
        "max_canopy_shift", "meadow_closure", "meadow_margin", "smoothness_weight",
        "usual_canopy_openness",
    ),
    "built_up": (
        "arid_share", "aridity", "border_weight", "coarse_pixel_m", "desert_max_texture",
        "desert_share", "detail", "dune_red", "garden_min_urbanity", "highway_min_urbanity",
        "paving_weight", "surroundings_weight", "texture_weight",
    ),
}  # fmt: skip

#: Settings for one rule, whose parameter is now another rule's.
_MOVED = {
    "bridge.deck_gap_m": "way",
    "field_block.field_gap_m": "farmland",
    "forest.forest_gap_m": "wood_block",
    "forest.forest_min_width_m": "wood_block",
    "settlement.road_fringe_pixels": "town_block",
    "settlement.settlement_gap_m": "town_block",
    "settlement.settlement_min_width_m": "town_block",
}


def without_satellites(
    settings: Mapping[str, Any], rules: Sequence[Rule], pack: str
) -> dict[str, Any]:
    """The first release had one pack, so a program may set its parameters on any scene."""
    strays = [key for key in settings if not has_setting(rules, key)]
    satellite = shipped_rules(SATELLITE) if strays and pack != SATELLITE else []
    idle = [key for key in strays if has_setting(satellite, key)]
    for key in idle:
        message = (
            f"The setting {key} has no effect: it is of the pack {SATELLITE}, and this map uses "
            f"{pack}. obia rules OUT --list shows this pack's."
        )
        warnings.warn(message, ObiaWarning, stacklevel=2)
    return {key: value for key, value in settings.items() if key not in idle}


def without_retired(settings: Mapping[str, Any], rules: Sequence[Rule]) -> dict[str, Any]:
    """So that a program which sets one still runs, and is told if the setting does nothing."""
    kept = dict(settings)
    for key in (key for key in settings if not has_setting(rules, key)):
        if owner := _MOVED.get(key.removeprefix("features/")):
            kept[f"{owner}.{key.rpartition('.')[2]}"] = kept.pop(key)
        for table in (
            table for table, names in _RETIRED.items() if key.rpartition(".")[2] in names
        ):
            del kept[key]
            message = (
                f"The setting {key} has no effect: the shipped rules no longer have it. Set "
                f"{table}_prior, or a test of the rule evidence/tables/{table}, instead."
            )
            warnings.warn(message, ObiaWarning, stacklevel=2)
    return kept
