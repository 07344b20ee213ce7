"""Which band is which: from names, numbers, wavelengths, a sensor's preset or the user."""

import re
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from obia.errors import InputError
from obia.reading.bands import GRAY, GROUND, band_name, band_number, band_wavelength, is_mss
from obia.reading.numbering import Glimpse, blue_first, fitting_sensors, judge_numbers
from obia.reading.product import Address, Layer, Product
from obia.reading.quality import SCHEMES
from obia.reading.sensors import SENSORS

# How much likelier the pixels must make it that blue comes first, against a sensor's usual order.
_SWAP_LEAD = 0.5
# With pixels this fine, a band after red, green and blue is an aerial camera's near infrared.
_AERIAL_M = 2.0
_PHOTO = ("red", "green", "blue")
_POSITION = re.compile(r"(band|layer|channel)[ _]?\d+")


class Naming(NamedTuple):
    #: For each layer, a band name, a quality scheme, "alpha", or None where nothing is known.
    names: list[str | None]
    sensor: str | None
    warnings: list[str]
    #: What the pixels have settled.
    notes: tuple[str, ...] = ()


#: Gives a sample of the layers at these positions.
Peek = Callable[[Sequence[int]], Glimpse]


def name_bands(product: Product, given: str | Sequence[str] | None, peek: Peek) -> Naming:
    """Name each layer: as the user says, as its label says, or by the sensor's usual order."""
    layers, sensor = product.layers, product.sensor
    if given is not None:
        return _name_as_given(layers, given, sensor, peek)
    labels = [layer.label for layer in layers]
    positional = all(_POSITION.fullmatch(label.lower()) for label in labels) and [
        re.sub(r"\D", "", label) for label in labels
    ] == [str(layer.index) for layer in layers]
    labels = [""] * len(labels) if positional else labels
    naming = _name_by_labels(labels, layers, sensor, peek)
    names, doubted = naming.names, False
    for at, layer in enumerate(layers):
        if names[at] is None and layer.colour == "alpha":
            # GDAL marks the fourth band of any 8-bit file as alpha, also where it is near infrared.
            doubted = len(layers) == 4 and not _is_mask(peek([at]).pixels)
            names[at] = None if doubted else "alpha"
    preset = sensor if product.usual_order else None
    if not _has_ground(names):
        return _name_unlabelled(layers, names, preset, peek)
    blank = [at for at, label in enumerate(labels) if not names[at] and _is_blank(label)]
    if blank and preset:
        _complete(names, blank, preset)
    if doubted and None in names and not {"nir", "nir08"} & set(names):
        raise _unknown_order(layers, names, preset)
    if (lost := [at for at in blank if not names[at]]) and not {"nir", "nir08"} & set(names):
        naming.warnings.append(
            f"Band {', '.join(str(at + 1) for at in lost)} has no name, and was left out. If it is "
            f"near infrared, give --bands {_example(layers, names)}"
        )
    return naming


def _is_blank(label: str) -> bool:
    return not label.strip() or bool(_POSITION.fullmatch(label.lower()))


def _is_mask(values: np.ndarray) -> bool:
    """A true alpha band is nearly all on or off."""
    return not values.size or np.isin(values, (0, 1, 255, 65535)).mean() > 0.9


def _complete(names: list[str | None], blank: Sequence[int], sensor: str) -> None:
    """Name the blank layers, if the named ones leave only one way to make a stack of the sensor."""
    own = [
        at for at, name in enumerate(names) if at in blank or name not in (None, "alpha", *SCHEMES)
    ]
    for stack in (stack for stack in SENSORS[sensor].stacks if len(stack) == len(own)):
        left = [name for name in stack if name not in names]
        if all(names[at] in (None, name) for at, name in zip(own, stack, strict=True)):
            left = [stack[own.index(at)] for at in blank]
        elif len(left) != 1 or len(blank) != 1:
            continue
        for at, name in zip(blank, left, strict=True):
            names[at] = name
        return


def ground_layers(names: Sequence[str | None]) -> dict[str, int]:
    """The position of each band to map, in order of wavelength."""
    for name in GROUND:
        if names.count(name) > 1:
            raise InputError(
                f"{names.count(name)} bands are called {name}. Name each band once with --bands, "
                "and write skip for those to leave out."
            )
    found = {name: names.index(name) for name in GROUND if name in names}
    if "nir" not in found and "nir08" in found:
        found = {"nir" if name == "nir08" else name: at for name, at in found.items()}
    lone = next((name for name in (GRAY, "pan") if name in names), None)
    if not found and lone is None:
        raise InputError(f"None of the bands shows the ground. Name one of: {', '.join(GROUND)}.")
    return found or {GRAY: names.index(lone)}


def _has_ground(names: Sequence[str | None]) -> bool:
    return any(name in GROUND for name in names)


def _name_as_given(
    layers: Sequence[Layer], given: str | Sequence[str], sensor: str | None, peek: Peek
) -> Naming:
    if isinstance(given, str):
        given = re.split(r"\s*[,;]\s*" if re.search("[,;]", given) else r"\s+", given.strip())
    labels = ["skip" if label in (None, "", "-", "_") else str(label) for label in given]
    if len(labels) == len(layers) - 1 and "alpha" in (
        layers[-1].colour,
        band_name(layers[-1].label),
    ):
        labels.append("alpha")
    if len(labels) != len(layers):
        raise InputError(
            f"--bands names {len(labels)} bands, but the image has {len(layers)}. Name every band "
            f"in order, with skip for those to leave out, as in --bands {_example(layers)}"
        )
    for label in labels:
        if not (band_name(label) or band_number(label) or band_wavelength(label)):
            raise InputError(
                f"--bands: {label!r} is not a band. Use {', '.join(GROUND)}, thermal or skip; "
                "a number such as B4; or a wavelength such as 665nm."
            )
    naming = _name_by_labels(labels, layers, sensor, peek, tags=False)
    if not any(naming.names):
        raise InputError(
            f"--bands {','.join(labels)} could be of several sensors. Add --sensor, or use names, "
            f"as in --bands {_example(layers)}"
        )
    return naming


def _name_by_labels(
    labels: Sequence[str],
    layers: Sequence[Layer],
    sensor: str | None,
    peek: Peek,
    *,
    tags: bool = True,
) -> Naming:
    spelling = "mss" if is_mss(labels) else sensor
    names = [band_name(label, spelling) for label in labels]
    waves = {
        at: wave
        for at, (label, layer) in enumerate(zip(labels, layers, strict=True))
        if (wave := band_wavelength(label) or (tags and layer.wavelength_nm)) and not names[at]
    }
    for name, (low, usual, high) in GROUND.items():
        near = [(abs(wave - usual), at) for at, wave in waves.items() if low <= wave < high]
        if near and name not in names:
            names[min(near)[1]] = name
    numbers = {
        at: number
        for at, label in enumerate(labels)
        if (number := band_number(label)) and not names[at] and at not in waves
    }
    warnings: list[str] = []
    numbering = sensor
    if numbers and sensor is None:
        numbering, warnings = _numbering(labels, numbers, peek, others=_has_ground(names))
        sensor = numbering if numbering == "sentinel2" else None
    if numbering:
        for at, number in numbers.items():
            names[at] = SENSORS[numbering].numbers.get(number)
    return Naming(names, sensor, warnings)


def _numbering(
    labels: Sequence[str], numbers: dict[int, str], peek: Peek, *, others: bool
) -> tuple[str | None, list[str]]:
    """Whose numbering the labels follow, and a warning unless that is what they usually mean."""
    own, values = [labels[at] for at in numbers], list(numbers.values())
    fitting = fitting_sensors(values)
    if len(fitting) < 2:
        return next(iter(fitting), None), []
    spelt = re.search("b0|s[rt]_b", " ".join(own).lower())
    if (len(values) < 3 and (others or len(values) < 2)) or (
        set(values) == set("123456") and not spelt
    ):
        return None, []  # Too few to tell, or mere positions.
    (best, *close), usual = judge_numbers(own, values, peek(list(numbers)))

    def meaning(sensor: str) -> str:
        return ", ".join(
            f"{labels[at]} as {SENSORS[sensor].numbers[n]}" for at, n in numbers.items()
        )

    if close:
        readings = "; ".join(f"--sensor {key} reads {meaning(key)}" for key in (best, *close))
        raise InputError(
            "The band numbers fit more than one sensor, and the pixels do not tell which. Give "
            f"--sensor, or name the bands with --bands. {readings}."
        )
    warning = (
        f"The band numbers fit more than one sensor. By the spectra and the pixel size they were "
        f"read as on {best}: {meaning(best)}. If that is wrong, give --sensor or --bands."
    )
    return best, [] if usual else [warning]


def _name_unlabelled(
    layers: Sequence[Layer], names: list[str | None], sensor: str | None, peek: Peek
) -> Naming:
    """Bands with no telling label: a sensor's usual stack, a lone band or a photo."""
    unknown = [at for at, name in enumerate(names) if name is None]
    order: Sequence[str] | None = None
    warnings, notes = [], []
    if sensor is not None:
        stacks = {len(stack): stack for stack in reversed(SENSORS[sensor].stacks)}
        order = stacks.get(len(unknown))
        if order is None:
            raise InputError(
                f"--sensor {sensor} knows stacks of {', '.join(map(str, sorted(stacks)))} bands, "
                f"but the image has {len(unknown)}. Name them, as in --bands {_example(layers)}"
            )
        if sensor in ("spot6", "pleiades") and len(order) == 4:
            # Red is first as delivered, and blue once a user has stacked them by number.
            swapped = (*order[2::-1], order[3])
            lead = blue_first(peek(unknown))
            order = swapped if lead > _SWAP_LEAD else order
            said = f"The bands were read as {', '.join(order)}"
            if abs(lead) > _SWAP_LEAD:
                notes.append(f"{said}, as their spectra show.")
            else:
                warnings.append(
                    f"{said}, as delivered. If blue is first, give --bands {','.join(swapped)}"
                )
    elif not unknown:
        order = ()
    elif len(unknown) == 1:
        order = (GRAY,)
    elif sorted(colours := [layers[at].colour for at in unknown]) == ["blue", "green", "red"]:
        order = colours
        warnings.append(
            "The bands have no names, and were read as a red, green and blue photo, as the file "
            "says. If one is near infrared, name them with --bands."
        )
    elif order := _photo_order([layers[at] for at in unknown]):
        warnings.append(
            f"The bands have no names, and were read as an aerial photo's: {', '.join(order)}. "
            "If that is wrong, name them with --bands."
        )
    if order is None:
        raise _unknown_order(layers, names, None)
    for at, name in zip(unknown, order, strict=True):
        names[at] = name
    return Naming(names, sensor, warnings, tuple(notes))


def _photo_order(layers: Sequence[Layer]) -> tuple[str, ...] | None:
    """The usual order of one file's or array's 8-bit bands, if they are a photo's."""
    sources = {x.source if isinstance(x.source, Address) else id(x.source) for x in layers}
    if len(sources) > 1 or any(x.dtype != "uint8" or not _is_blank(x.label) for x in layers):
        return None
    if len(layers) == 3:
        return _PHOTO
    grid, colours = layers[0].grid, tuple(layer.colour for layer in layers)
    is_aerial = grid.has_scale and grid.resolution_m <= _AERIAL_M
    return (*_PHOTO, "nir") if is_aerial and colours[:-1] == _PHOTO else None


def _unknown_order(
    layers: Sequence[Layer], names: Sequence[str | None], sensor: str | None
) -> InputError:
    labels = [layer.label or "(no name)" for layer in layers]
    called = (
        f"are called {', '.join(labels[:13])}" if any(x.label for x in layers) else "have no names"
    )
    files = [PurePath(str(x.source)).name for x in layers if isinstance(x.source, Address)]
    if len(set(files)) > 1:
        called += f", and come from {', '.join(files[:13])} in turn"
    presets = "landsat5, landsat7, landsat8, sentinel2, spot, spot6, planetscope, naip"
    return InputError(
        f"The {len(layers)} bands {called}, so their order cannot be known. Name them in "
        f"order, as in --bands {_example(layers, names)}"
        + ("" if sensor else f", or give --sensor ({presets}).")
    )


def _example(layers: Sequence[Layer], names: Sequence[str | None] = ()) -> str:
    """A value for --bands that keeps whatever the file says of them."""
    count = len(layers)
    known = list(names) if any(names) else [band_name(layer.label) for layer in layers]
    if not _has_ground(known):
        known = [
            own or (x.colour if x.colour in GROUND else None)
            for own, x in zip(known, layers, strict=True)
        ]
    usual = ["blue", "green", "red", "nir", "swir1", "swir2"]
    if _has_ground(known):
        spare = iter(name for name in (*usual[3:], *usual[:3]) if name not in known)
        usual = [name or next(spare, "skip") for name in known]
    elif count < 4:
        usual = usual[4 - count : 4]
    elif count in (10, 12, 13):
        usual = list(next(s for s in SENSORS["sentinel2"].stacks if len(s) == count))
    return ",".join([*usual, *["skip"] * 7][: min(count, 13)]) + ",..." * (count > 13)
