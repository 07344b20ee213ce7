"""What a change project has besides: the earlier date's names, and the kinds of change."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from graphstore.graph import Graph
from obia.cover import UNKNOWN
from obia.model.measures import SPECTRAL, Property, of_bands

#: ``before_NAME`` is a region's ``NAME`` on the earlier date.
BEFORE = "before_"
COVER_BEFORE, CHANGE_KIND, CHANGED = "cover_before", "change_kind", "changed"
#: Each with its meaning.
CHANGE_SCHEMES = {
    COVER_BEFORE: "The land cover on the earlier date",
    CHANGE_KIND: "What became of the ground between the dates",
}

#: The schemes whose classes are those of the cover.
COVER_SCHEMES = ("cover", COVER_BEFORE)

UNCHANGED, NOT_SEEN, OTHER_CHANGE = "unchanged", "not_seen", "other_change"
#: The codes of ``change.tif``, in their order.
CHANGE_CODES = {NOT_SEEN: 0, UNCHANGED: 1, CHANGED: 2}

RAW_DIFFERENCE = Property(
    "raw_difference", "reflectance", "The root mean square difference of the unmatched spectra"
)


def matched_properties(bands: Iterable[str]) -> list[Property]:
    """The earlier date's spectrum in the later date's radiometry, and the raw difference."""
    matched = (
        one._replace(
            name=BEFORE + one.name, meaning=f"{one.name} on the earlier date, matched to the later"
        )
        for one in (*of_bands(bands), *SPECTRAL)
    )
    return [*matched, RAW_DIFFERENCE]


def status_codes(graph: Graph) -> NDArray[np.uint8]:
    """Each region's value in ``change.tif``, in the order of ids. Every output agrees with this."""
    codes = np.full(graph.count("Region"), CHANGE_CODES[UNCHANGED], np.uint8)
    if CHANGED in graph.schema("Region").names:
        # A user's rule may have made it a number.
        text = pc.cast(graph.column("Region", CHANGED), pa.string())
        codes[pc.is_in(text, pa.array(["true", "1"])).to_numpy()] = CHANGE_CODES[CHANGED]
    unseen = pc.is_in(graph.column("Region", CHANGE_KIND), pa.array([NOT_SEEN, UNKNOWN]))
    codes[unseen.to_numpy()] = CHANGE_CODES[NOT_SEEN]
    return codes
