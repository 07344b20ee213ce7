"""The packs: which of the shipped rules suit a scene, by its pixel size and its bands."""

from typing import NamedTuple

from obia.errors import InputError
from obia.grid import Grid


class Pack(NamedTuple):
    name: str
    meaning: str
    #: Whether its pixels are smaller than roofs and crowns.
    is_fine: bool
    has_nir: bool


PACKS = {
    pack.name: pack
    for pack in (
        Pack("satellite", "pixels of 10 to 30 m with near infrared", False, True),
        Pack("satellite_rgb", "pixels of 10 to 30 m in visible colour", False, False),
        Pack("fine", "pixels of 5 cm to 5 m with near infrared", True, True),
        Pack("fine_rgb", "pixels of 5 cm to 5 m in visible colour", True, False),
    )
}
SATELLITE = "satellite"
# A pixel of 5 m may be a little wider on the ground.
_FINE_M = 5.5
_LEAST_M = 0.005


def is_fine(grid: Grid, *, has_nir: bool) -> bool:
    """An image of unknown scale is taken for an aerial photo if it has only visible colour."""
    if grid.transform.is_identity:
        return not has_nir
    # A world file gives a scale with no CRS, unless it is in degrees.
    if grid.has_scale or _LEAST_M < grid.resolution_m != 1:
        return grid.resolution_m <= _FINE_M
    return grid.resolution_m == 1 and not has_nir


def pack_named(name: str) -> Pack:
    if (pack := PACKS.get(name.strip().lower().replace("-", "_"))) is None:
        raise InputError(f"There is no pack {name!r}. --pack takes one of: {', '.join(PACKS)}.")
    return pack
