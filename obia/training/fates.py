"""What Zandonella's K-means did to a user's classes, as names and in words."""

from collections.abc import Sequence

import numpy as np

from obia.clustering.signatures import Indices
from obia.clustering.zandonella import Change, History, Origin
from obia.results import counted
from obia.training.samples import Samples


def name_of(origin: Origin, names: Sequence[str]) -> str:
    """Such as ``crop+grass``; in brackets if another class is called that."""
    name = "+".join(names[label] for label in origin)
    while len(origin) > 1 and name in names:
        name = f"({name})"
    return name


def fates(history: History, names: Sequence[str], fusion: str, fuse_below: float) -> list[str]:
    """A note for each fusion and removal, in the order in which they were made."""
    notes = [_in_words(change, names, fusion, fuse_below) for change in history.changes]
    if not notes:
        notes.append("No class was fused or removed.")
    if len(history.origins) == 1:
        notes.append(f"Only {name_of(history.origins[0], names)} is left: it has every region.")
    if not history.converged:
        notes.append("The classes were still moving when the iterations ran out.")
    return notes


def drifts(history: History, samples: Samples, best: Indices) -> list[str]:
    """A note for each class that has left most of its samples to others.

    ``best`` is each region's class, as the first of those that it is made of.
    """
    notes = []
    for origin in history.origins:
        own = np.isin(samples.classes, origin)
        kept = np.average(best[samples.rows[own]] == origin[0], weights=samples.weights[own])
        if kept < 0.5:
            notes.append(
                f"The class {name_of(origin, samples.names)} has drifted: it holds only {kept:.0%} "
                "of its samples, so its name may mislead. Sample what it now covers as a class of "
                "its own, or use the method kmeans."
            )
    return notes


def _in_words(change: Change, names: Sequence[str], fusion: str, fuse_below: float) -> str:
    subject = " and ".join(name_of(origin, names) for origin in change.classes)
    if change.kind == "fused":
        why = f"their Swain-Fu distance, {change.figure:.2f}, is under {fuse_below:.2f}"
        if fusion == "hotelling":
            why = f"Hotelling's test cannot tell their means apart (p = {change.figure:.2f})"
        whole = tuple(sorted(label for origin in change.classes for label in origin))
        return f"Fused {subject} as {name_of(whole, names)}: {why}."
    if change.kind == "scattered":
        return (
            f"Removed {subject}: its regions lie scattered at random (p = {change.figure:.2f}). "
            "--keep-scattered keeps it."
        )
    if not change.figure:
        return f"Removed {subject}: every region is nearer to another class."
    return f"Removed {subject}: it is tiny, with {counted(int(change.figure), 'region')}."
