"""Warnings about the map, from what the rules found doubtful or unfamiliar."""

from collections.abc import Mapping

import numpy as np

from obia.model.change import CHANGE_KIND
from obia.model.manifest import Manifest
from obia.project import Snapshot

_DOUBTFUL, _UNFAMILIAR = "is_doubtful", "is_unfamiliar"
_LIMITS = "warn_doubtful_share", "warn_unfamiliar_share", "warn_class_share"


def doubts(snapshot: Snapshot) -> list[str]:
    manifest = snapshot.manifest
    return [*_of_dates(manifest), *_of_heights(manifest.estimates), *_of_cover(snapshot)]


def _of_dates(manifest: Manifest) -> list[str]:
    if manifest.pair is None:
        return []
    found, estimates = [], manifest.estimates
    if not any(rule.scheme == CHANGE_KIND for rule in manifest.rules):
        found.append("No rule decides change_kind, so all the ground counts as not seen.")
    # Known dates say more than the ground does.
    is_undated = None in manifest.pair.dates
    is_said = any("reversed" in doubt for doubt in manifest.source["warnings"])
    if estimates.get("warn_reversed") and is_undated and not is_said:
        found.append(
            "The dates seem reversed: far more ground went from built-up to plants than the other "
            "way. If they are, swap the two scenes."
        )
    if estimates.get("warn_unlike"):
        found.append(
            "The two dates differ much everywhere, as in different seasons, so only stark change "
            "is found. Dates of one season show more."
        )
    if estimates.get("warn_hidden"):
        found.append(
            "Most of the ground is hidden by cloud, shadow or snow on one date or the other, and "
            "was not compared."
        )
    return found


def _of_heights(estimates: Mapping[str, float]) -> list[str]:
    if estimates.get("height_is_above_ground", 1) or "height_floor_m" not in estimates:
        return []
    return [
        "The layer height was not used for trees and buildings: its lowest ground is at "
        f"{estimates['height_floor_m']:.0f} m, so it seems to hold elevations. Give heights above "
        "the ground, as a surface model less a terrain model."
    ]


def _of_cover(snapshot: Snapshot) -> list[str]:
    """Which classes to check, if much of the scene is doubtful or unlike the fitted scenes."""
    estimates, graph = snapshot.manifest.estimates, snapshot.graph
    ran = {rule.target for rule in snapshot.manifest.rules if rule.passes}
    if not ({_DOUBTFUL, _UNFAMILIAR} <= ran and {*_LIMITS} <= estimates.keys()):
        return []
    doubtful_share, unfamiliar_share, class_share = (estimates[name] for name in _LIMITS)
    regions = graph.table("Region", ["cover", "area_m2", _DOUBTFUL, _UNFAMILIAR])
    cover = regions["cover"].combine_chunks().dictionary_encode()
    codes, area = cover.indices.to_numpy(), regions["area_m2"].to_numpy()
    whole = np.bincount(codes, area)

    def warning(cue: str, least: float, text: str) -> list[str]:
        marked = np.bincount(codes, area * regions[cue].to_numpy())
        if marked.sum() <= least * whole.sum():
            return []
        order = np.argsort(-marked, kind="stable")
        worst = [k for k in order if marked[k] >= class_share * whole.sum()] or [order[0]]
        classes = (f"{cover.dictionary[k]} ({marked[k] / whole[k]:.0%} of it)" for k in worst)
        share = f"{marked.sum() / whole.sum():.0%}"
        return [f"{text.format(share)} Check {', '.join(classes)}: regions there have {cue}."]

    return [
        *warning(
            _UNFAMILIAR,
            unfamiliar_share,
            "{} of the scene is unlike those that the rules were fitted on, in pixel size, "
            "brightness or colour, so its confidence may be too high.",
        ),
        *warning(_DOUBTFUL, doubtful_share, "The cover is doubtful on {} of the scene."),
    ]
