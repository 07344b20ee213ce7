"""Telling from the pixels alone how reflectance was stored."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from obia.reading.landsat import COLLECTION_2, OLI_LEVEL_1
from obia.reading.spectra import BANDS, Floats, in_bands, log_likelihood
from obia.reading.strays import is_clipped


class Encoding(NamedTuple):
    kind: str
    #: Ends the phrase "Values taken as ...".
    phrase: str
    #: None where each band's must be estimated.
    gain: float | None = None
    offset: float = 0.0
    #: Another encoding that fits the pixels nearly as well.
    rival: "Encoding | None" = None


STRETCHED = Encoding("stretched", "a stretched export")
COUNTS = Encoding("counts", "raw counts")
#: Its values are for the eye, and so are about the root of reflectance.
PHOTO = Encoding("photo", "a photograph")
UNIT = Encoding("reflectance", "reflectance from 0 to 1", 1.0)
TIMES_10000 = Encoding("reflectance_x10000", "reflectance x 10000", 0.0001)
TIMES_65535 = Encoding("reflectance_x65535", "reflectance x 65535", 1 / 65535)
_TIMES_1000 = Encoding("reflectance_x1000", "reflectance x 1000", 0.001)
_PERCENT = Encoding("reflectance_x100", "reflectance in percent", 0.01)
_LANDSAT_L2 = Encoding("landsat_level2", "Landsat Collection 2 Level-2 integers", *COLLECTION_2)
_LANDSAT_L1 = Encoding(
    "landsat_level1", "Landsat 8 or 9 Level-1 counts under a sun 53 degrees high", *OLI_LEVEL_1
)

#: Reflectance of one count in each of ``BANDS``, relative to red: TM, ETM+ at high and at low
#: gain, and any sensor whose counts follow radiance.
_COUNT_SHAPES = np.array([
    (0.57, 1.19, 1.0, 1.25, 0.80, 1.16),
    (0.96, 1.09, 1.0, 1.52, 1.34, 1.27),
    (0.96, 1.09, 1.0, 2.30, 1.34, 1.27),
    (0.77, 0.85, 1.0, 1.48, 6.70, 18.0),
])  # fmt: skip
#: The same for sensors of 11 or 12 bits, whose bands are set to give much the same counts.
_EVEN_SHAPES = np.array([(1.0, 1.0, 1.0, 1.0, 1.0, 1.0), (1.1, 0.75, 1.0, 1.05, 1.0, 1.0)])
_SENSOR_TOPS = (1023, 2047, 4095)
# What one count of red is worth on an 8-bit sensor, from a high sun to a low one.
_EIGHT_BIT_GAINS = (0.0015, 0.0022, 0.0033, 0.005)
_JUDGED_PIXELS = 400
# A lead in mean log likelihood below this is a doubt to tell the user of.
_CLOSE = 0.5
# The same among the three ways to fill 16 bits, which differ less.
_CLOSE_16_BITS = 1.0
# The same for an offset that no dark pixel shows.
_CLOSE_IF_BRIGHT = 1.5
# With Sentinel-2's offset left in, water, shade and leaves put the darkest pixels below this.
_DARK_WITH_OFFSET = 0.13

_Candidate = tuple[Encoding, float]


def _with_offset(encoding: Encoding) -> Encoding:
    """The same, with the 0.1 that Sentinel-2 has added since processing baseline 04.00."""
    phrase = f"{encoding.phrase} with an offset of 0.1 left in"
    return Encoding(f"{encoding.kind}_offset", phrase, encoding.gain, -0.1)


#: What the user can say that the values are.
KINDS = {
    encoding.kind: encoding
    for encoding in (
        *(own for x in (UNIT, _TIMES_1000, TIMES_10000) for own in (x, _with_offset(x))),
        *(_PERCENT, TIMES_65535, _LANDSAT_L1, _LANDSAT_L2, COUNTS, STRETCHED, PHOTO),
    )
}


def guess_encoding(
    pixels: Floats, bands: Sequence[str], *, eight_bit: bool, fine: bool
) -> Encoding:
    """The likeliest encoding of a (band, n) sample of valid values.

    The range of the values leaves a few candidates, each with a handicap for being rare. The one
    under which the pixels look most like the Earth wins. ``fine`` says that they are a few metres
    wide at most, as those of the sensors that deliver counts of 11 or 12 bits are.
    """
    candidates = _candidates(pixels, eight_bit=eight_bit, fine=fine)
    if len(candidates) == 1:
        return next(iter(candidates))
    fits = _fits(*_usual_bands(pixels, bands), candidates)
    scores = {encoding: fits[encoding] - handicap for encoding, handicap in candidates.items()}
    best, second, *_ = sorted(scores, key=scores.__getitem__, reverse=True)
    # Bright ground has no dark pixel to show an offset, so there the handicap settles nothing.
    lead = fits if best.gain == second.gain and second.offset else scores
    if fine and best.gain and _are_whole(pixels) and _has_few_bits(pixels):
        return best._replace(rival=COUNTS)  # Reflectance this fine would have its bright roofs.
    wide = {best, second} <= {TIMES_65535, _LANDSAT_L1, _LANDSAT_L2}
    close = _CLOSE_16_BITS if wide else _CLOSE
    if best.gain and best.offset == -0.1 and _floor(pixels, best.gain) > _DARK_WITH_OFFSET:
        close = _CLOSE_IF_BRIGHT
    return best._replace(rival=second) if lead[best] - lead[second] < close else best


def white_of(pixels: Floats) -> float:
    """The top of a photograph's range."""
    return next((top for top in (1, 255, 1023, 2047, 4095) if pixels.max() <= top), 65535)


def is_for_display(pixels: Floats, *, eight_bit: bool) -> bool:
    """Whether the values are bytes, however they are stored, or were stretched."""
    if _are_whole(pixels) and 1 < pixels.max() <= 255:
        return True
    return eight_bit or _were_bytes(pixels) or _is_stretched(pixels)


def best_fit(pixels: Floats, bands: Sequence[str], *, eight_bit: bool) -> float:
    """The mean log likelihood of the pixels in these bands, under whichever encoding suits them."""
    candidates = _candidates(pixels, eight_bit=eight_bit)
    fits = _fits(pixels, bands, candidates)
    return max(fits[encoding] - handicap for encoding, handicap in candidates.items())


def offset_lead(pixels: Floats, bands: Sequence[str], gain: float) -> float:
    """How much likelier it is that values of a known gain still hold Sentinel-2's offset."""
    candidates = dict(_with_and_without_offset(pixels, Encoding("", "", gain), 0.0))
    if len(candidates) == 1:
        return -np.inf
    fits = _fits(*_usual_bands(pixels, bands), candidates)
    plain, lifted = (fits[encoding] - handicap for encoding, handicap in candidates.items())
    return min(lifted - plain, np.inf if _floor(pixels, gain) <= _DARK_WITH_OFFSET else 1.0)


def _candidates(pixels: Floats, *, eight_bit: bool, fine: bool = False) -> dict[Encoding, float]:
    whole = _are_whole(pixels)
    if whole and _was_resampled(pixels, 65535 / 10_000):
        return {TIMES_65535: 0.0}
    if is_clipped(pixels) or _is_stretched(pixels):
        return {STRETCHED: 0.0}
    if eight_bit or _were_bytes(pixels) or (whole and _saturates(pixels)):
        return {COUNTS: 0.0}
    bright = float(np.quantile(pixels.max(axis=0), 0.9))
    if bright <= 2 and not (whole and pixels.max() > 1):
        return dict(_with_and_without_offset(pixels, UNIT, 0.0))
    return dict(_scaled_candidates(pixels, bright, whole=whole, fine=fine))


def _scaled_candidates(
    pixels: Floats, bright: float, *, whole: bool, fine: bool
) -> Iterator[_Candidate]:
    small = whole and pixels.max() <= 255
    doubt = 0.0
    if whole and _has_few_bits(pixels):
        # A dark forest in reflectance times 10,000 has this range too, but no haze in its blue.
        if np.quantile(pixels[0], 0.02) < 0.15 * np.quantile(pixels.max(axis=0), 0.98):
            doubt = 0.5 if fine else 1.3
        # Such sensors mostly have fine pixels and four bands.
        yield COUNTS, doubt + (0.9 if fine else 1.4 if len(pixels) <= 4 else 1.7)
    else:
        yield COUNTS, 0.0 if small else 2.2
    if bright <= 20_000:
        yield from _with_and_without_offset(pixels, TIMES_10000, 1.5 if small else 0.0)
    if bright <= 1_700:
        yield from _with_and_without_offset(pixels, _TIMES_1000, doubt + (1.2 if fine else 0.5))
    if bright <= 130 and not whole:
        yield _PERCENT, 0.5
    if whole and bright > 2_000:
        yield TIMES_65535, 1.5
    # Zero reflectance is stored as 7273 at Level 2, and as 5000 at Level 1.
    darkest = pixels.min(axis=0)
    if np.median(darkest) > 6_500:
        # With nothing above 12,000 it would be all dark water. Snow times 10,000 is more usual.
        yield _LANDSAT_L2, 0.5 if bright > 12_000 else 3.5
    if np.quantile(darkest, 0.002) > 4_500:
        yield _LANDSAT_L1, 0.5


def _with_and_without_offset(
    pixels: Floats, encoding: Encoding, handicap: float
) -> Iterator[_Candidate]:
    """Haze lifts only the short waves. An offset leaves no dark pixel in any band."""
    assert encoding.gain is not None
    yield encoding, handicap
    floor, darkest = _floor(pixels, encoding.gain), pixels.min(axis=0) * encoding.gain
    # Values that thin out through 0.1, and do not gather there, show that it is no zero.
    passes = (
        np.mean((darkest > 0.04) & (darkest < 0.085)) > 0.0005 and np.mean(darkest < 0.12) < 0.02
    )
    if floor >= 0.085 and not passes:
        # A floor far above 0.1 is bright ground or cloud, which is poor evidence either way.
        yield _with_offset(encoding), handicap + (0.7 if floor < 0.2 else 2.0)


def _floor(pixels: Floats, gain: float) -> float:
    return float(np.quantile(pixels.min(axis=0), 0.01) * gain)


def _has_few_bits(pixels: Floats) -> bool:
    """Whether these could be counts of 11 or 12 bits, and not just dark, even water or forest."""
    low, middle, high = np.quantile(pixels.sum(axis=0), [0.02, 0.5, 0.98])
    top = np.quantile(pixels.max(axis=0), 0.9995)
    return bool(255 < top <= _SENSOR_TOPS[-1] and len(pixels) <= 8 and high - low > 0.3 * middle)


def _saturates(pixels: Floats) -> bool:
    """Whether the values pile up at the top of 10, 11 or 12 bits."""
    top = pixels.max()
    return (
        top in _SENSOR_TOPS
        and (pixels == top).sum() > 3 * (1 + (pixels == top - 1).sum())
        and len(np.unique(pixels)) > 40
    )


def _usual_bands(pixels: Floats, bands: Sequence[str]) -> tuple[Floats, list[str]]:
    rows = [at for at, band in enumerate(bands) if band in BANDS] or [0]
    return pixels[rows], [bands[at] if bands[at] in BANDS else "red" for at in rows]


def _fits(
    pixels: Floats, bands: Sequence[str], encodings: Iterable[Encoding]
) -> dict[Encoding, float]:
    values = pixels[:, np.linspace(0, pixels.shape[1] - 1, _JUDGED_PIXELS).astype(int)]
    ones = np.ones(len(bands))

    def fit(encoding: Encoding) -> float:
        gains = _count_gains(values, bands) if encoding.gain is None else [encoding.gain * ones]
        return max(log_likelihood(values, bands, gain, encoding.offset * ones) for gain in gains)

    return {encoding: fit(encoding) for encoding in encodings}


def _count_gains(values: Floats, bands: Sequence[str]) -> Iterator[Floats]:
    """Gains that raw counts might have: an 8-bit sensor's, or whatever suits their level."""
    few_bits = _has_few_bits(values)
    for shape in in_bands(np.vstack([_COUNT_SHAPES, *[_EVEN_SHAPES] * few_bits]), bands):
        if values.max() <= 255:
            yield from (shape * gain for gain in _EIGHT_BIT_GAINS)
        else:
            level = max(float(np.median((values * shape[:, None]).max(axis=0))), 1.0)
            yield from (shape * usual / level for usual in (0.1, 0.15, 0.22, 0.33))


def _is_stretched(pixels: Floats) -> bool:
    """Whether every band runs from zero to the top of a display range."""
    low, high = np.quantile(pixels, 0.0007, axis=1), pixels.max(axis=1)
    top = next((top for top in (1, 255, 65535) if 0.98 * top <= high.max() <= top), None)
    if top is None or pixels.min() < 0 or (low > 0.04 * top).any():
        return False
    if top == 65535:  # Reflectance times 65535 reaches both ends too, but not in every band.
        return bool((high >= 0.98 * top).all() and (low <= 0.01 * top).all())
    # Reflectance clipped to 0..1 also spans the range, but then not by a stretch of each band.
    return bool(top > 1 or (((pixels == 0).mean(axis=1) > 0.005).all() and (high == 1).all()))


def _were_bytes(pixels: Floats) -> bool:
    """Whether the values are 8-bit counts spread over 0..1 or 0..65535."""
    step = 1 / 255 if pixels.max() <= 1 else 257
    return _are_whole(pixels / step) and len(np.unique(pixels)) > 16


def _was_resampled(pixels: Floats, factor: float) -> bool:
    """Whether these are whole numbers times ``factor``, rounded again: most values never occur."""
    values = np.unique(pixels[:, :2000])
    values = values[(values > 0) & (values < 65535)]
    apart = values - np.rint(values / factor) * factor
    return len(values) >= 40 and bool(np.mean((apart > -1.01) & (apart < 0.51)) > 0.97)


def _are_whole(values: Floats) -> bool:
    return bool(np.abs(values - np.rint(values)).max() < 1e-3)
