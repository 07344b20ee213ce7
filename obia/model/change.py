"""What a change project has besides: the earlier date's names, and the kinds of change."""

from collections.abc import Iterable

from obia.model.measures import SPECTRAL, Property, of_bands

#: ``before_NAME`` is a region's ``NAME`` on the earlier date.
BEFORE = "before_"
COVER_BEFORE, CHANGE_KIND, CHANGED = "cover_before", "change_kind", "changed"
#: Each with its meaning.
CHANGE_SCHEMES = {
    COVER_BEFORE: "The land cover on the earlier date",
    CHANGE_KIND: "What became of the ground between the dates",
}

UNCHANGED, NOT_SEEN, OTHER_CHANGE = "unchanged", "not_seen", "other_change"
#: The codes of ``change.tif``, which are also the parents of the kinds.
CHANGE_CODES = {NOT_SEEN: 0, UNCHANGED: 1, CHANGED: 2}

RAW_DIFFERENCE = Property(
    "raw_difference", "reflectance", "The root mean square difference of the unmatched spectra"
)


def matched_properties(bands: Iterable[str]) -> list[Property]:
    """The earlier date's spectrum in the later date's radiometry, and the difference without that."""
    matched = (
        one._replace(
            name=BEFORE + one.name, meaning=f"{one.name} on the earlier date, matched to the later"
        )
        for one in (*of_bands(bands), *SPECTRAL)
    )
    return [*matched, RAW_DIFFERENCE]
