"""From stored values to reflectance: by the user's word, the metadata or the pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from obia.errors import InputError
from obia.reading.counts import estimate_scaling
from obia.reading.encodings import STRETCHED, guess_encoding, has_offset
from obia.reading.product import Layer
from obia.reading.spectra import Floats

Numbers = float | str | Sequence[float] | None

_STEPS = 10_000
# Half a step and a little: Landsat's values fall on exact halves, which float32 copies just miss.
_HALF = 0.505
# The typical pixel's brightest band lies between these, from the darkest sea to fresh snow.
_DARKEST, _BRIGHTEST = 0.002, 2.5


@dataclass(frozen=True)
class Scaling:
    """reflectance = gain * value + offset, for each band."""

    kind: str
    gain: tuple[float, ...]
    offset: tuple[float, ...]
    note: str
    #: What the user should check.
    warning: str | None = None

    def apply(self, values: np.ndarray, valid: NDArray[np.bool_]) -> NDArray[np.float32]:
        """Reflectance in steps of 0.0001, so that the way it was stored leaves no trace."""
        out = np.empty(values.shape, np.float32)
        missing = None if valid.all() else ~valid
        for plane, result, gain, offset in zip(values, out, self.gain, self.offset, strict=True):
            if plane.dtype.itemsize <= 2:
                table = _table(plane.dtype.name, gain, offset)
                table.take(plane.view(f"u{plane.dtype.itemsize}"), out=result, mode="wrap")
            else:
                result[:] = _round(
                    plane if missing is None else np.where(valid, plane, 0), gain, offset
                )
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


def choose_scaling(
    pixels: Floats,
    bands: Sequence[str],
    layers: Sequence[Layer],
    *,
    scaled_by: str,
    gain: Floats | None,
    offset: Floats | None,
) -> Scaling:
    """``pixels`` is a (band, n) sample of valid stored values."""
    if gain is None:
        scaling = _declared(pixels, bands, layers, scaled_by)
        if offset is None:
            return scaling
        note = f"Offset as given, with the gain found: {scaling.note}"
        return replace(scaling, kind="given", offset=tuple(offset.tolist()), note=note)
    offset = np.zeros(len(bands)) if offset is None else offset
    scaling = _scaling("given", gain, offset, "Values scaled as given")
    if not _DARKEST < (level := _level(pixels, gain, offset)) < _BRIGHTEST:
        warning = (
            f"With this --gain and --offset a typical pixel has a reflectance of {level:.3g}, "
            "but the rules expect 0 to 1. Reflectance = gain * value + offset."
        )
        return replace(scaling, warning=warning)
    return scaling


def _declared(
    pixels: Floats, bands: Sequence[str], layers: Sequence[Layer], scaled_by: str
) -> Scaling:
    """The metadata's scaling, unless there is none or the pixels contradict it."""
    if all(layer.gain is None for layer in layers):
        return _guessed(pixels, bands, layers)
    gain = np.array([1.0 if layer.gain is None else layer.gain for layer in layers])
    offset = np.array([layer.offset or 0.0 for layer in layers])
    note, warning = f"Values scaled by {scaled_by}", None
    if _offset_is_gone(pixels, gain, offset):
        warning = (
            f"An offset of {offset.min():g} is declared by {scaled_by}, but the dark pixels show "
            "that it was already removed, so it is not removed twice. --offset overrides this."
        )
        note, offset = f"{note}, without the offset that the pixels have already lost", 0 * offset
    elif all(x.offset is None and x.gain == 0.0001 for x in layers) and has_offset(
        pixels, bands, 0.0001
    ):
        note, offset = f"{note}, less an offset of 0.1 that the dark pixels show", offset - 0.1
    if (gain <= 0).any() or not _DARKEST < _level(pixels, gain, offset) < _BRIGHTEST:
        warning = (
            f"Scaled by {scaled_by}, the values are not reflectance, so the scaling was told from "
            "the pixels. --gain and --offset override this."
        )
        return replace(_guessed(pixels, bands, layers), warning=warning)
    return replace(_scaling("metadata", gain, offset, note), warning=warning)


def _guessed(pixels: Floats, bands: Sequence[str], layers: Sequence[Layer]) -> Scaling:
    encoding = guess_encoding(pixels, bands, eight_bit=all(x.dtype == "uint8" for x in layers))
    note = f"Values taken as {encoding.phrase}"
    if encoding.gain is None:
        gain, offset = estimate_scaling(pixels, bands, stretched=encoding == STRETCHED)
        note += ", and brought to approximate reflectance"
    else:
        gain, offset = np.full(len(bands), encoding.gain), np.full(len(bands), encoding.offset)
    scaling = _scaling(encoding.kind, gain, offset, note)
    if (rival := encoding.rival) is None:
        return scaling
    cure = "--gain and --offset"
    if rival.gain is not None:
        cure = f"--gain {rival.gain:g} --offset={rival.offset:g}"
    warning = (
        f"The values were taken as {encoding.phrase}, but could also be {rival.phrase}. "
        f"If they are, give {cure}."
    )
    return replace(scaling, warning=warning)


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


def _round(values: np.ndarray, gain: float, offset: float) -> Floats:
    steps = np.multiply(values, gain * _STEPS, dtype=np.float64)
    steps += offset * _STEPS + _HALF
    np.floor(steps, out=steps)
    steps /= _STEPS
    return steps


@lru_cache(maxsize=32)
def _table(dtype: str, gain: float, offset: float) -> NDArray[np.float32]:
    """The reflectance of every value of a small integer type, indexed by its bits."""
    size = np.dtype(dtype).itemsize
    values = np.arange(256**size, dtype=f"u{size}").view(dtype)
    return _round(values, gain, offset).astype(np.float32)
