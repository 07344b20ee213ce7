"""The packs: which of the shipped rules suit a scene, by its pixel size and its bands."""

from typing import NamedTuple

from obia.errors import InputError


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
#: The widest pixel that counts as fine. One of 5 m may be a little wider on the ground.
FINE_M = 5.5


def pack_named(name: str) -> Pack:
    if (pack := PACKS.get(name.strip().lower().replace("-", "_"))) is None:
        raise InputError(f"There is no pack {name!r}. --pack takes one of: {', '.join(PACKS)}.")
    return pack
