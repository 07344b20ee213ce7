"""From stored values to reflectance: by the user's word, the metadata or the pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from obia.errors import InputError
from obia.model.packs import is_fine
from obia.reading.counts import estimate_scaling
from obia.reading.encodings import (
    COUNTS,
    KINDS,
    PHOTO,
    STRETCHED,
    Encoding,
    guess_encoding,
    is_for_display,
    offset_lead,
    white_of,
)
from obia.reading.product import Layer, Product
from obia.reading.spectra import Floats
from obia.reading.strays import TOPS

Numbers = float | str | Sequence[float] | None

_STEPS = 10_000
# Half a step and a little: Landsat's values fall on exact halves, which float32 copies just miss.
_HALF = 0.505
# The typical pixel's brightest band lies between these, from the darkest sea to fresh snow.
_DARKEST, _BRIGHTEST = 0.002, 2.5
# The lead in mean log likelihood by which the pixels overrule metadata that names no offset.
_CLEAR_OFFSET = 2.0
_FINE_M = 8
# A photograph has one curve for all bands, which keeps grey grey: the reflectance of its white, the
# light that its black still has, as a share of the range, and its gamma.
PHOTO_WHITE, _PHOTO_TOE, _PHOTO_POWER = 0.5, 0.1, 2.2


class Doubt(NamedTuple):
    """What the user should check. One about the gain may touch the offset too."""

    about: Literal["gain", "offset"]
    text: str


@dataclass(frozen=True)
class Scaling:
    """reflectance = (gain * value + offset) ^ power, for each band."""

    kind: str
    gain: tuple[float, ...]
    offset: tuple[float, ...]
    note: str
    doubts: tuple[Doubt, ...] = ()
    power: float = 1.0

    @property
    def warning(self) -> str | None:
        return " ".join(doubt.text for doubt in self.doubts) or None

    def saturated(self, values: np.ndarray) -> NDArray[np.bool_] | None:
        """Where a band holds the top of its type, if that is far brighter than any ground."""
        tops = [top for top in TOPS if top * min(self.gain) > _BRIGHTEST]
        if values.itemsize == 1 or not tops or not np.nanmax(values, initial=0) >= tops[0]:
            return None
        return np.asarray(np.isin(values, tops).any(axis=0))

    def apply(self, values: np.ndarray, valid: NDArray[np.bool_]) -> NDArray[np.float32]:
        """Reflectance in steps of 0.0001, so that the way it was stored leaves no trace."""
        out = np.empty(values.shape, np.float32)
        missing = None if valid.all() else ~valid
        for plane, result, gain, offset in zip(values, out, self.gain, self.offset, strict=True):
            if plane.dtype.itemsize <= 2:
                table = _table(plane.dtype.name, gain, offset, self.power)
                table.take(plane.view(f"u{plane.dtype.itemsize}"), out=result, mode="wrap")
            else:
                known = plane if missing is None else np.where(valid, plane, 0)
                result[:] = _round(known, gain, offset, self.power)
            if missing is not None:
                result[missing] = 0
        return out


def per_band(option: str, given: Numbers, positions: Sequence[int], stored: int) -> Floats | None:
    """One number for each mapped band, from one for all, one a stored band or one a mapped band."""
    if given is None:
        return None
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    try:
        numbers = np.array(words, float).ravel()
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all() or len(numbers) not in (1, stored, len(positions)):
        raise InputError(f"--{option} {given} must be one number, or {stored} in the bands' order.")
    numbers = numbers[list(positions)] if len(numbers) == stored else numbers
    if option == "gain" and (numbers <= 0).any():
        raise InputError(f"--gain {given} must be above zero: reflectance = gain * value + offset.")
    if option == "offset" and (np.abs(numbers) > 10).any():
        raise InputError(
            f"--offset {given} is too large. It is in reflectance: gain * value + offset. "
            "For Sentinel-2's 1000, give --gain 0.0001 --offset=-0.1"
        )
    return np.broadcast_to(numbers, len(positions))


def check_kind(kind: str | None, gain: Numbers) -> None:
    if kind not in (None, *KINDS, "metadata", "given"):
        raise InputError(
            f"Unknown kind {kind!r}. --kind takes one of: {', '.join(KINDS)}, metadata."
        )
    if kind is not None and (kind == "given") != (gain is not None):
        cure = "Give --gain too." if kind == "given" else "Give only one of them."
        raise InputError(f"--kind {kind} and --gain do not agree. {cure}")


def choose_scaling(
    pixels: Floats,
    bands: Sequence[str],
    layers: Sequence[Layer],
    product: Product,
    *,
    kind: str | None,
    gain: Floats | None,
    offset: Floats | None,
) -> Scaling:
    """``pixels`` is a (band, n) sample of valid stored values. The options are the user's."""
    if gain is not None:
        offset = np.zeros(len(bands)) if offset is None else offset
        scaling = _scaling("given", gain, offset, "Values scaled as given")
        return _checked(scaling, pixels, "this --gain and --offset")
    if kind in KINDS:
        scaling = _encoded(KINDS[kind], pixels, bands, ", as given")
    else:
        scaling = _declared(pixels, bands, layers, product, trusted=kind == "metadata")
    options = f"--kind {kind}"
    if offset is not None:
        note = f"Offset as given, with the gain found: {scaling.note}"
        unanswered = tuple(doubt for doubt in scaling.doubts if doubt.about != "offset")
        given = tuple(offset.tolist())
        scaling = Scaling("given", scaling.gain, given, note, unanswered, scaling.power)
        options += " and this --offset"
    return scaling if kind is None else _checked(scaling, pixels, options)


def _checked(scaling: Scaling, pixels: Floats, options: str) -> Scaling:
    level = _level(pixels, np.array(scaling.gain), np.array(scaling.offset))
    level = level if scaling.power == 1 else max(level, 0) ** scaling.power
    if _DARKEST < level < _BRIGHTEST:
        return scaling
    warning = (
        f"With {options} a typical pixel has a reflectance of {level:.3g}, "
        "but the rules expect 0 to 1. Reflectance = gain * value + offset."
    )
    return replace(scaling, doubts=(Doubt("gain", warning),))


def _declared(
    pixels: Floats,
    bands: Sequence[str],
    layers: Sequence[Layer],
    product: Product,
    *,
    trusted: bool,
) -> Scaling:
    """The metadata's scaling, unless there is none or the pixels plainly contradict it."""
    scaled_by = product.scaled_by
    if all(layer.gain is None for layer in layers):
        if trusted:
            raise InputError(
                f"{product.name} declares no scaling for --kind metadata. Leave it out."
            )
        if product.kind:
            return _encoded(KINDS[product.kind], pixels, bands, f", as {scaled_by} says")
        return _guessed(pixels, bands, layers)
    gain = np.array([1.0 if layer.gain is None else layer.gain for layer in layers])
    offset = np.array([layer.offset or 0.0 for layer in layers])
    note, warning = f"Values scaled by {scaled_by}", None
    if trusted:
        return _scaling("metadata", gain, offset, note)
    if _offset_is_gone(pixels, gain, offset):
        warning = (
            f"An offset of {offset.min():g} is declared by {scaled_by}, but the dark pixels show "
            "that it was already removed, so it is not removed twice. --offset overrides this."
        )
        note, offset = f"{note}, without the offset that the pixels have already lost", 0 * offset
    elif all(x.offset is None and x.gain == 0.0001 and x.dtype == "uint16" for x in layers):
        lead = offset_lead(pixels, bands, 0.0001)
        # A Sentinel-2 product that hides its baseline is as likely to have the offset as not.
        if lead > (0 if product.zero_is_fill else _CLEAR_OFFSET):
            note, offset = f"{note}, less an offset of 0.1 that the dark pixels show", offset - 0.1
        if -1 < lead < _CLEAR_OFFSET:
            warning = (
                f"The values are scaled by {scaled_by}, with no word of an offset. No pixel is "
                f"dark enough to show whether Sentinel-2's is still in. It was taken as "
                f"{offset[0]:g}; if that is wrong, give --offset={-0.1 - offset[0] + 0:g}."
            )
    if (gain <= 0).any() or not _DARKEST < _level(pixels, gain, offset) < _BRIGHTEST:
        guess = _guessed(pixels, bands, layers)
        warning = (
            f"Scaled by {scaled_by}, the values are not reflectance, so the scaling was told from "
            "the pixels. --kind, or --gain and --offset, override this."
        )
        return replace(guess, doubts=(Doubt("gain", warning), *guess.doubts))
    doubts = (Doubt("offset", warning),) if warning else ()
    return replace(_scaling("metadata", gain, offset, note), doubts=doubts)


def _guessed(pixels: Floats, bands: Sequence[str], layers: Sequence[Layer]) -> Scaling:
    if (bits := layers[0].bits) in (10, 11, 12):
        return _encoded(COUNTS, pixels, bands, f" of {bits} bits, as the file says")
    grid = layers[0].grid
    fine = grid.crs is not None and grid.resolution_m < _FINE_M
    eight_bit = all(layer.dtype == "uint8" for layer in layers)
    is_aerial = is_fine(grid, has_nir="nir" in bands)
    if is_aerial and {"green", "red"} <= {*bands} and is_for_display(pixels, eight_bit=eight_bit):
        return _encoded(PHOTO, pixels, bands)
    encoding = guess_encoding(pixels, bands, eight_bit=eight_bit, fine=fine)
    scaling = _encoded(encoding, pixels, bands)
    if (rival := encoding.rival) is None:
        return scaling
    cure = f"--kind {rival.kind}"
    if rival.gain is not None:
        cure = f"--gain {rival.gain:g} --offset={rival.offset:g}, or {cure}"
    warning = (
        f"The values were taken as {encoding.phrase}, but could also be {rival.phrase}. "
        f"If they are, give {cure}."
    )
    same_gain = encoding.gain is not None and rival.gain == encoding.gain
    return replace(scaling, doubts=(Doubt("offset" if same_gain else "gain", warning),))


def _encoded(encoding: Encoding, pixels: Floats, bands: Sequence[str], why: str = "") -> Scaling:
    note = f"Values taken as {encoding.phrase}{why}"
    if encoding == PHOTO:
        white = PHOTO_WHITE ** (1 / _PHOTO_POWER) / (1 + _PHOTO_TOE)
        gain, offset = (np.full(len(bands), white * x) for x in (1 / white_of(pixels), _PHOTO_TOE))
        note += f", and brought to approximate reflectance by a power of {_PHOTO_POWER:g}."
        return Scaling(PHOTO.kind, (*gain.tolist(),), (*offset.tolist(),), note, (), _PHOTO_POWER)
    if encoding.gain is None:
        gain, offset = estimate_scaling(pixels, bands, stretched=encoding == STRETCHED)
        note += ", and brought to approximate reflectance"
    else:
        gain, offset = np.full(len(bands), encoding.gain), np.full(len(bands), encoding.offset)
    return _scaling(encoding.kind, gain, offset, note)


def _offset_is_gone(pixels: Floats, gain: Floats, offset: Floats) -> bool:
    """Whether removing the offset would leave pixels far below black.

    Atmospheric correction overshoots by a few hundredths, and by more only in Landsat's blue.
    """
    if not -1 < offset.min() <= -0.05:
        return False
    below = pixels * gain[:, None] < -0.6 * offset[:, None]
    if offset.min() == -0.1:
        return bool(below.any(axis=0).mean() > 0.02)
    return bool(below.any(axis=0).mean() > 0.5)


def _level(pixels: Floats, gain: Floats, offset: Floats) -> float:
    return float(np.quantile((pixels * gain[:, None] + offset[:, None]).max(axis=0), 0.75))


def _scaling(kind: str, gain: Floats, offset: Floats, note: str) -> Scaling:
    if np.ptp(gain) == np.ptp(offset) == 0 and (gain[0], offset[0]) != (1, 0):
        note += f": gain {gain[0]:g}, offset {offset[0] + 0:g}"
    return Scaling(kind, tuple(gain.tolist()), tuple((offset + 0.0).tolist()), f"{note}.")


def _round(values: np.ndarray, gain: float, offset: float, power: float) -> Floats:
    if power != 1:
        values, gain, offset = np.maximum(values.astype(float) * gain + offset, 0) ** power, 1, 0
    steps = np.multiply(values, gain * _STEPS, dtype=np.float64)
    steps += offset * _STEPS + _HALF
    np.floor(steps, out=steps)
    steps /= _STEPS
    return steps


@lru_cache(maxsize=32)
def _table(dtype: str, gain: float, offset: float, power: float) -> NDArray[np.float32]:
    """The reflectance of every value of a small integer type, indexed by its bits."""
    size = np.dtype(dtype).itemsize
    values = np.arange(256**size, dtype=f"u{size}").view(dtype)
    return _round(values, gain, offset, power).astype(np.float32)
