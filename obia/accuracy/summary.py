"""A comparison as figures, tables and plain words on what they can bear."""

from typing import Any

import numpy as np

from obia.accuracy.adjusted import Adjusted, Estimate, area_adjusted
from obia.accuracy.comparison import Comparison
from obia.accuracy.confusion import LEAST_LABELS, Confusion
from obia.model.change import CHANGE_KIND, CHANGED
from obia.reference.labelled import Reference
from obia.results import Result, Table, counted, plain, table

DESIGNS = ("random", "purposive")

_CENSUS = 0.99
# A map class this small may go unsampled without voiding the estimates for the rest.
_NEGLIGIBLE = 0.01
_ENOUGH_POINTS = 30


def summarise(found: Comparison, reference: Reference, scheme: str, design: str | None) -> Result:
    """``design`` says how the labels were chosen; by default points are taken to be random."""
    confusion, strata = found.confusion, found.strata
    names, labels = confusion.names, confusion.counts.sum(axis=0)
    unit = "point" if reference.kind == "points" else "pixel"
    notes = [
        f"Balanced accuracy {confusion.balanced:.3f}, overall accuracy {confusion.overall:.3f}, "
        f"{f'kappa {confusion.kappa:.3f}, ' * (scheme == CHANGED)}"
        f"on {counted(labels.sum(), unit)}.",
        *found.notes,
    ]
    if few := [names[i] for i in np.flatnonzero((labels > 0) & (labels < LEAST_LABELS))]:
        done = "left out of" if labels.max() >= LEAST_LABELS else "too few to trust"
        notes.append(f"Under {LEAST_LABELS} labels, so {done} balanced accuracy: {', '.join(few)}.")
    if found.on_nodata:
        unseen = " or was not seen on both dates" * (scheme in (CHANGED, CHANGE_KIND))
        left = counted(found.on_nodata, unit)
        notes.append(f"Left out {left} where the scene has no data{unseen}.")

    supported, reason = _support(found, reference, design)
    # One label gives no variance, so a tiny class with only one goes the way of those with none.
    sampled = strata.counts.sum(axis=1) >= (2 if supported else 1)
    adjusted = area_adjusted(strata.counts * sampled[:, None], strata.area_m2 / 1e4, strata.classes)
    if not supported:
        adjusted = Adjusted(*(Estimate(part.value, part.margin * np.nan) for part in adjusted))
    interval = f" +/- {adjusted.overall.margin:.3f}" if supported else ""
    notes.append(f"Area-adjusted overall accuracy {adjusted.overall.value:.3f}{interval}. {reason}")
    if unsampled := [strata.names[i] for i in np.flatnonzero(~sampled)]:
        share = strata.area_m2[~sampled].sum() / strata.area_m2.sum()
        notes.append(
            f"The area-adjusted figures leave out the {share:.1%} of the map that is "
            f"{', '.join(unsampled)}, for want of labels there."
        )
    return Result(
        title=f"Accuracy of {scheme}",
        notes=notes,
        tables=[*_counted_tables(confusion, unit), _adjusted_table(found, adjusted, supported)],
        images=[],
        scheme=scheme,
        reference=reference.source,
        unit=unit,
        labels=int(labels.sum()),
        overall_accuracy=confusion.overall,
        balanced_accuracy=confusion.balanced,
        kappa=plain(confusion.kappa),
        classes=names,
        confusion_matrix=plain(confusion.counts),
        users_accuracy=_by_name(names, confusion.users),
        producers_accuracy=_by_name(names, confusion.producers),
        area_adjusted=_adjusted_figures(names, adjusted) | {"supported": supported, "why": reason},
    )


def _support(found: Comparison, reference: Reference, design: str | None) -> tuple[bool, str]:
    """Whether the labels support intervals, and why."""
    redraw = "Draw a random sample with --sample."
    if found.coverage >= _CENSUS and reference.kind != "points" and design is None:
        return False, "The reference covers the whole map, so there is no sampling error to give."
    if design == "purposive" or (design is None and reference.kind != "points"):
        return False, (
            "The sample design does not support this estimate or any interval: the labels were "
            f"not drawn at random, pixel by pixel. {redraw}"
        )
    if found.moved:
        return False, (
            "The sample design does not support this estimate or any interval: the map has "
            f"changed under {counted(found.moved, 'point')} since they were drawn. {redraw}"
        )
    strata = found.strata
    sizes = strata.counts.sum(axis=1)
    if strata.area_m2[sizes < 2].sum() > _NEGLIGIBLE * strata.area_m2.sum():
        thin = [strata.names[i] for i in np.flatnonzero(sizes < 2)]
        return False, (
            "The sample design does not support this estimate or any interval: each map class "
            f"needs 2 or more labels, which is not so for {', '.join(thin)}. {redraw}"
        )
    reason = "The 95% intervals hold only if the labels were drawn at random within map classes"
    if sizes[sizes >= 2].min() < _ENOUGH_POINTS:
        reason += f", and are too narrow for classes with under {_ENOUGH_POINTS} labels"
    return True, f"{reason}."


def _counted_tables(confusion: Confusion, unit: str) -> list[Table]:
    names, counts = np.array(confusion.names, object), confusion.counts
    said, truth = counts.sum(axis=1), counts.sum(axis=0)
    seen = np.flatnonzero(said + truth)
    matrix = [[names[i], *counts[i, truth > 0], said[i]] for i in seen]
    matrix.append(["total", *truth[truth > 0], truth.sum()])
    title = f"Confusion matrix, in {unit}s (rows are the map, columns the reference)"
    by_class = [[names[i], truth[i], confusion.users[i], confusion.producers[i]] for i in seen]
    return [
        table(title, ["map", *names[truth > 0], "total"], matrix),
        table("Accuracy by class", ["class", "labels", "user's", "producer's"], by_class),
    ]


def _adjusted_table(found: Comparison, adjusted: Adjusted, supported: bool) -> Table:
    columns: dict[str, Any] = {"class": found.confusion.names, "mapped ha": found.mapped_m2 / 1e4}
    parts = {
        "estimated ha": adjusted.area,
        "user's": adjusted.users,
        "producer's": adjusted.producers,
    }
    for name, estimate in parts.items():
        columns[name] = estimate.value
        if supported:
            columns[f"{name} +/-"] = estimate.margin
    title = "Area-adjusted estimates" + (", with 95% intervals" if supported else " (indicative)")
    return table(title, list(columns), zip(*columns.values(), strict=True))


def _adjusted_figures(names: list[str], adjusted: Adjusted) -> dict[str, Any]:
    figures = {
        "overall_accuracy": plain(adjusted.overall.value),
        "overall_accuracy_margin": plain(adjusted.overall.margin),
    }
    for name, estimate in zip(
        ("users_accuracy", "producers_accuracy", "area_ha"), adjusted[1:], strict=True
    ):
        figures[name] = _by_name(names, estimate.value)
        figures[f"{name}_margin"] = _by_name(names, estimate.margin)
    return figures


def _by_name(names: list[str], values: Any) -> dict[str, float | None]:
    return dict(zip(names, plain(values), strict=True))
