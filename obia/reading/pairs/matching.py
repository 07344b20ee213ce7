"""Two dates on one grid, with the earlier one's radiometry matched to the later's."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from obia.errors import InputError, ObiaWarning
from obia.grid import Grid, Window
from obia.model.change import BEFORE
from obia.model.manifest import PairRecord
from obia.reading.pairs.aligning import Aligned, align
from obia.reading.pairs.mad import fit_unchanged
from obia.reading.scene import CLEAR, Block, Scene, SceneLayer
from obia.spool import Spool

_LEAST_PIXELS, _MOST_PIXELS = 32, 15_000
# Spectra are alike within this reflectance, in at most so many bands.
_ALIKE, _MOST_KEYS = 0.04, 8
# The correlations between which a band's gain goes from unknown to sure.
_AGREEMENT = 0.3, 0.8


@dataclass(frozen=True)
class Pair:
    """As a :class:`Scene`, it has the later date's bands and then the earlier's, matched."""

    name: str
    dates: Aligned
    gain: tuple[float, ...]
    offset: tuple[float, ...]
    notes: list[str]
    warnings: list[str]

    @property
    def grid(self) -> Grid:
        return self.dates.after.grid

    @property
    def bands(self) -> tuple[str, ...]:
        own = self.dates.after.bands
        return (*own, *(BEFORE + band for band in own))

    @property
    def layers(self) -> Mapping[str, SceneLayer]:
        return self.dates.after.layers

    @property
    def spools(self) -> list[Spool]:
        return [*self.dates.before.spools, *self.dates.after.spools]

    def read(self, window: Window) -> Block:
        return self._joined(*self.dates.read(window))

    def sample(self) -> Block:
        return self._joined(self.dates.before.sample(), self.dates.after.sample())

    def stamp(self) -> str:
        return repr([self.dates.before.stamp(), self.dates.after.stamp(), self.gain, self.offset])

    def describe(self) -> dict[str, Any]:
        """The later date's, but for the files, warnings and fingerprint, which are of both."""
        before, after = self.dates.before.describe(), self.dates.after.describe()
        files = [*after["files"], *filter(None, [before["path"]]), *before["files"]]
        return after | {
            "files": list(dict.fromkeys(files)),
            "warnings": self.warnings,
            "fingerprint": f"{before['fingerprint']}-{after['fingerprint']}",
        }

    def record(self) -> PairRecord:
        before, after = self.dates.before, self.dates.after
        return PairRecord(
            source=before.describe(),
            names=(before.name, after.name),
            dates=self.dates.dates,
            shift=self.dates.shift,
            gain=list(self.gain),
            offset=list(self.offset),
            notes=self.notes,
        )

    def matched(self, before: Block) -> Block:
        gain, offset = (
            np.array(own, np.float32)[:, None, None] for own in (self.gain, self.offset)
        )
        return before._replace(values=(before.values * gain + offset) * before.valid)

    def _joined(self, before: Block, after: Block) -> Block:
        return Block(np.concatenate([after.values, self.matched(before).values]), after.valid)


def open_pair(before: Scene, after: Scene, name: str | None) -> Pair:
    """It gives the scenes' own warnings, with their dates."""
    dates = align(before, after)
    samples = dates.before.sample(), dates.after.sample()
    if samples[1].valid.sum() < _LEAST_PIXELS:
        raise InputError(
            "Too little of the overlap has data on both dates to match them. Cut the scenes to "
            "that part with --bbox."
        )
    flat = [not np.ptp(one.values[:, one.valid], axis=1).any() for one in samples]
    if flat[0] != flat[1]:
        which = "before" if flat[0] else "after"
        raise InputError(of_date(which, "all of its pixels are alike, so it shows no ground."))
    gain, offset = _match(*samples)
    notes = [*dates.notes, "The earlier date was matched to the later on unchanged ground."]
    if (missing := 1 - samples[1].valid.mean()) >= 0.01:
        notes.append(
            f"{missing:.0%} of the overlap has no data on one date or both, so was not seen. It is "
            "in no region, and no table counts it."
        )
    first, second = (scene.describe()["warnings"] for scene in (before, after))
    doubts = [
        *(doubt if doubt in second else of_date("before", doubt) for doubt in first),
        *(of_date("after", doubt) for doubt in second if doubt not in first),
        *dates.warnings,
    ]
    for doubt in doubts:
        warnings.warn(doubt, ObiaWarning, stacklevel=2)
    return Pair(name or f"{before.name}_to_{after.name}", dates, gain, offset, notes, doubts)


def of_date(which: str, message: str) -> str:
    """A message about one scene, with the options that hold for it alone."""
    own = re.sub(r"--(bands|sensor|kind|gain|offset|nodata)\b", rf"--{which}-\1", message)
    return f"The {which} scene: {own}"


def _match(before: Block, after: Block) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Each band's gain and offset. A band that the dates hardly agree on keeps a gain of 1."""
    clear = after.valid
    for flags in (before.quality, after.quality):
        if flags is not None and (clear & (flags == CLEAR)).any():
            clear = clear & (flags == CLEAR)
    at = np.argwhere(clear)[:: clear.sum() // _MOST_PIXELS + 1].T
    both = np.vstack([before.values[:, *at], after.values[:, *at]]).astype(float)
    # Wide, even ground such as a sea would be all that is fitted, so like spectra share a weight.
    cells = np.rint(after.values[:, *at] / _ALIKE).astype(np.int64)
    keys = 64 ** np.arange(_MOST_KEYS)[: len(cells)] @ cells[:_MOST_KEYS]
    _, cell, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    fit = fit_unchanged(both, 1 / np.sqrt(sizes[cell].astype(float)))
    gain = fit.gain ** np.interp(fit.agreement, _AGREEMENT, (0, 1))
    earlier, later = np.split(fit.centre, 2)
    return tuple(gain.round(4).tolist()), tuple((later - gain.round(4) * earlier).round(4).tolist())
