"""Two scenes of one place become a project that says what changed."""

import inspect
from collections.abc import Sequence
from typing import Any

from obia.api import mapping
from obia.api.mapping import Numbers
from obia.api.project import Project
from obia.arguments import File, checked, conformed
from obia.errors import InputError
from obia.reading.opening import open_quietly
from obia.reading.pairs.matching import of_date, open_pair
from obia.reading.scene import Scene

# The overlap carries the area over to the earlier date, which may have other coordinates.
_OF_THE_LATER = ("bbox", "aoi", "dem", "dem_unit")


@checked
def change(
    before: Any,
    after: Any,
    out: File,
    *,
    before_bands: str | Sequence[Any] | None = None,
    after_bands: str | Sequence[Any] | None = None,
    before_sensor: str | None = None,
    after_sensor: str | None = None,
    before_kind: str | None = None,
    after_kind: str | None = None,
    before_gain: Numbers = None,
    after_gain: Numbers = None,
    before_offset: Numbers = None,
    after_offset: Numbers = None,
    before_nodata: float | None = None,
    after_nodata: float | None = None,
    **options: Any,
) -> Project:
    """Cut two dates of one place into the same regions, and say which of them changed, and how.

    Parameters
    ----------
    before, after
        The earlier scene and the later, each in any form that :func:`obia.map` takes.
    out
        The project folder. If anything fails, it is left as it was.
    before_bands, after_bands
        As bands, for this date alone.
    before_sensor, after_sensor
        As sensor, for this date alone.
    before_kind, after_kind
        As kind, for this date alone.
    before_gain, after_gain
        As gain, for this date alone.
    before_offset, after_offset
        As offset, for this date alone.
    before_nodata, after_nodata
        As nodata, for this date alone.
    **options
        Those of :func:`obia.map`. One that says how to read a scene holds for both.

    Returns
    -------
    Project
        An ordinary project, whose plain names describe the later date. Its regions also have
        ``changed``, ``change_kind`` and ``cover_before``.

    Examples
    --------
    >>> pair = obia.change("before.tif", "after.tif", "pair")
    >>> felled = pair.query("MATCH (r:Region {change_kind: 'forest_loss'}) RETURN sum(r.area_m2)")
    """
    own, signature = mapping.given(dict(locals())), inspect.signature(mapping.map)
    if stray := options.keys() - (signature.parameters.keys() - {"scene"}):
        raise InputError(f"{min(stray)} is not an option of change.")
    every = signature.bind(after, out, **conformed(signature, options))
    every.apply_defaults()

    def date(which: str, reading: dict[str, Any]) -> Scene:
        names = (name for name in own if name.startswith(f"{which}_"))
        reading = reading | {name.removeprefix(f"{which}_"): own[name] for name in names}
        try:
            return open_quietly(before if which == "before" else after, **reading)
        except InputError as error:
            raise InputError(of_date(which, str(error))) from None

    def opened(reading: dict[str, Any]) -> Scene:
        name = reading.pop("name", None)
        shared = {key: value for key, value in reading.items() if key not in _OF_THE_LATER}
        return open_pair(date("before", shared), date("after", reading), name)

    return mapping.first_run(every.arguments, opened, change=True)
