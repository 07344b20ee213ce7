"""Approximate reflectance for images that carry no calibration.

Three things look much alike the world over, and fix a straight line for each band: the darkest
objects, a closed canopy, and the barest ground. The result is good to about a third, which is
enough for rules that also adapt to the scene. It is no substitute for a known gain.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.grid import Floats


class Anchors(NamedTuple):
    """Typical reflectance in one band."""

    #: Deep water or shade.
    dark: float
    canopy: float
    #: Dry soil and paving, with the plants that grow among them.
    ground: float


_VISIBLE = {
    "coastal": Anchors(0.018, 0.025, 0.080),
    "blue": Anchors(0.018, 0.028, 0.092),
    "green": Anchors(0.030, 0.050, 0.120),
    "yellow": Anchors(0.024, 0.040, 0.130),
    "red": Anchors(0.018, 0.030, 0.140),
    "rededge": Anchors(0.020, 0.090, 0.170),
    "rededge1": Anchors(0.020, 0.090, 0.170),
}
_INFRARED = {
    "rededge2": Anchors(0.015, 0.235, 0.185),
    "rededge3": Anchors(0.015, 0.280, 0.200),
    "nir": Anchors(0.015, 0.290, 0.210),
    "nir08": Anchors(0.015, 0.300, 0.220),
    "swir1": Anchors(0.008, 0.150, 0.255),
    "swir2": Anchors(0.005, 0.065, 0.200),
}
_ANCHORS = _VISIBLE | _INFRARED

#: Sensors are built so that a count of red is worth about this many counts of near infrared.
_RED_PER_NIR_COUNT = 0.7
#: An 8-bit scanner saturates at a reflectance of about 0.8 in the near infrared.
_NIR_PER_COUNT = 0.0032
#: The brightest hundredth of an ordinary scene, relative to its ground.
_BRIGHT = 1.5
#: A desert, relative to the ground of a vegetated scene.
_DESERT = 1.6
#: The reflectance at which snow saturates a scanner, in the visible and in the infrared.
_WHITE, _WHITE_INFRARED = 0.5, 0.6
#: What a count of an 8-bit true-colour product is worth, whether it is linear or has a gamma.
_TRUE_COLOUR_PER_COUNT = 0.0012
#: A gamma lifts black by up to this many counts.
_MOST_LIFT = 55
#: A true-colour scene with both shade and bright ground spans this many counts, from below this.
_LEAST_SPAN, _MOST_DARK = 40, 95
_TINY = 1e-9


def estimate_scaling(
    pixels: NDArray[np.floating], bands: Sequence[str], *, stretched: bool
) -> tuple[Floats, Floats]:
    """Gain and offset of each band, so that reflectance is about ``gain * value + offset``.

    ``pixels`` is a (band, n) sample of valid values. ``stretched`` says that each band was spread
    over the range on its own, so that neither zero nor the ratio of two bands means anything.
    """
    values = np.asarray(pixels, np.float64)
    anchors = np.array([_ANCHORS.get(band, _VISIBLE["red"]) for band in bands])
    dark, _, ground = anchors.T
    low, high = np.quantile(values, [0.002, 0.99], axis=1)
    is_true_colour = {*bands} == {"blue", "green", "red"} and 1 < values.max() <= 255
    if is_true_colour and not stretched and _is_even(low, high):
        return _one_line(low, dark)
    above = np.maximum(values - low[:, None], 0)
    gain = _slope(_BRIGHT * ground - dark, high - low)
    floor = dark
    near = next((band for band in ("nir", "nir08") if band in bands), None)
    if near and "red" in bands:
        red, nir = bands.index("red"), bands.index(near)
        land, shade = _land(above[nir], None if stretched else low[nir])
        if (not stretched and high[nir] < 0.5 * np.median(values[red])) or high[nir] <= low[nir]:
            gain = _slope(2 * dark, np.median(values, axis=1))  # Nothing but water, or one colour.
            return gain, np.zeros(len(bands))
        infrared = np.array([band in _INFRARED for band in bands])
        if _is_snowfield(above[~infrared], above[red], above[nir]):
            white = np.where(infrared, _WHITE_INFRARED, _WHITE)
            gain = _slope(white - dark, values[red].max() - low)
        elif _is_barren(above[red, land], above[nir, land]):
            floor = np.maximum(dark, shade * _DESERT * ground)
            gain = _slope(_DESERT * ground - floor, np.median(above[:, land], axis=1))
        else:
            gain, floor = _vegetated(above[:, land], bands, anchors, (red, nir), shade, stretched)
    return gain, floor - gain * low


def _is_even(low: Floats, high: Floats) -> bool:
    """Whether a true-colour scene is all sea, wood or sand, and so lacks an anchor."""
    return bool(np.max(high - low) < _LEAST_SPAN or low.min() > _MOST_DARK)


def _one_line(low: Floats, dark: Floats) -> tuple[Floats, Floats]:
    """The same for all bands, which keeps their colour."""
    gain = np.full(len(low), _TRUE_COLOUR_PER_COUNT)
    return gain, -gain * np.clip(np.min(low - dark / gain), 0, _MOST_LIFT)


def _slope(reflectance: Floats, counts: Floats) -> Floats:
    return reflectance / np.where(counts > _TINY, counts, 1.0)


def _land(nir: Floats, low_count: float | None) -> tuple[NDArray[np.bool_], float]:
    """Which pixels are not water, and how bright the darkest is relative to ordinary land.

    ``nir`` is measured from the darkest. Water shows as a peak there, or as a long tail: the
    middle half of land seldom spans more than a third of its own level.
    """
    top = np.quantile(nir, 0.99)
    foot, slope = np.histogram(nir, [0, 0.1 * top, 0.25 * top + _TINY])[0]
    if foot > slope + 0.005 * len(nir):
        return nir >= 0.2 * top, 0.0
    lower, middle, upper = np.quantile(nir, [0.25, 0.5, 0.75])
    shade = 1 - middle / (3 * (upper - lower) + _TINY)
    if low_count is not None:
        # Raw counts start near zero: haze and bias add about a seventh of the level of land.
        shade = min(shade, low_count / (low_count + middle + _TINY) - 0.15)
    return np.ones(len(nir), bool), float(np.clip(shade, 0.0, 0.7))


def _is_snowfield(visible: Floats, red: Floats, nir: Floats) -> bool:
    """Whether every visible band saturates in much of the scene, and no canopy anchors the rest.

    Sand may saturate the red, but not the blue or green with it.
    """
    saturated = (visible == visible.max(axis=1, keepdims=True)).all(axis=0)
    leafy = nir / (nir.max() + _TINY) > red / (red.max() + _TINY) + 0.25
    return bool(0.1 < saturated.mean() < 0.9 and leafy.mean() < 0.03)


def _is_barren(red: Floats, nir: Floats) -> bool:
    """Whether the land lies on one soil line. The darker part decides, as cloud does so too."""
    darker = red <= np.quantile(red, 0.6)
    red, nir = red[darker] - red[darker].mean(), nir[darker] - nir[darker].mean()
    return bool(red @ nir > 0.85 * np.sqrt((red @ red) * (nir @ nir)))


def _vegetated(
    land: Floats,
    bands: Sequence[str],
    anchors: Floats,
    red_and_nir: tuple[int, int],
    shade: float,
    stretched: bool,
) -> tuple[Floats, Floats]:
    """The gains, and the reflectance of each band's darkest value, where there is a canopy."""
    red, nir = red_and_nir
    dark, canopy, ground = anchors.T
    infrared = np.array([band in _INFRARED for band in bands])
    near = infrared & (canopy > ground)
    floor = np.where(infrared, np.maximum(dark, 0.85 * shade * canopy), dark)
    gain = _slope(_BRIGHT * ground - floor, np.quantile(land, 0.99, axis=1))
    for _ in range(3):
        ratio = (gain[nir] * land[nir] + floor[nir]) / (gain[red] * land[red] + floor[red])
        leafy = np.median(land[:, ratio >= np.quantile(ratio, 0.7)], axis=1)
        bright = land[red] >= np.median(land[red])
        bare = np.median(land[:, bright & (ratio <= np.quantile(ratio[bright], 0.1))], axis=1)

        by_canopy = _slope(canopy - floor, leafy)
        if not stretched and land.max() < 256:
            by_canopy[near] *= np.sqrt(np.clip(_NIR_PER_COUNT / by_canopy[nir], 0.5, 2.0))
        seen = by_canopy * bare + floor
        # How bright the barest ground is, by each witness that the bands allow.
        levels = [1.0, seen[nir] / ground[nir]]
        levels += (
            [seen[bands.index("swir2")] / _INFRARED["swir2"].ground] if "swir2" in bands else []
        )
        if not stretched:
            counted = _RED_PER_NIR_COUNT * by_canopy[nir] * bare[red] + floor[red]
            levels += [counted / ground[red]] * 2
        level = max(float(np.exp(np.mean(np.log(levels)))), 0.4)
        if seen[nir] > 1.5 * canopy[nir]:
            level = seen[nir] / ground[nir]  # It is cloud, snow or sand, and as bright as it seems.
        gain = np.where(infrared, by_canopy, _slope(level * ground - floor, bare))
    return gain, floor
