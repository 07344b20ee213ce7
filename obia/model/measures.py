"""What is measured of regions, and of the patches, zones and features that they make up.

``obia/measures`` computes each column. Lengths and areas are on the ground.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple


class Property(NamedTuple):
    name: str
    #: Empty for a pure number, and for what is no number.
    unit: str
    meaning: str
    #: float, integer, boolean, text, or list of text.
    type: str = "float"
    #: What a scene must have to give it, if not all can. A rule that reads it is otherwise skipped.
    needs: str = ""


class Measure(NamedTuple):
    """A measure of your own, for the ``measures`` of :func:`obia.map`.

    Parameters
    ----------
    function
        ``function(region, bands)`` returns one number; None or NaN gives null. ``region`` is
        scikit-image's ``RegionProperties``, and ``bands`` has the reflectance of its pixels by band
        name.
    name
        The property that regions get. By default, the function's name.
    unit, meaning
        What :meth:`Project.schema` says of it. The meaning is by default the function's docstring.

    Examples
    --------
    >>> peak = obia.Measure(lambda region, bands: bands["nir"].max(), "nir_peak", "reflectance")
    >>> measured = obia.map("scene.tif", "measured", measures=[peak], only_rules=True)
    >>> peaks = measured.query("MATCH (r:Region) RETURN r.id, r.nir_peak")
    """

    function: Callable[[Any, dict[str, Any]], Any]
    name: str = ""
    unit: str = ""
    meaning: str = ""


def of_bands(bands: Iterable[str]) -> list[Property]:
    parts = (("", "The mean"), ("_sd", "The population deviation"))
    return [
        Property(band + suffix, "reflectance", f"{statistic} of {band}", needs=band)
        for band in bands
        for suffix, statistic in parts
    ]


#: The bands whose names mean the same on any sensor.
BANDS = re.compile(r"(coastal|blue|green|yellow|red|rededge\d?|nir|nir08|swir[12])(_sd)?")
#: Those that most sensors have.
COMMON_BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")
INDICES = {
    "ndvi": ("nir", "red"),
    "ndwi": ("green", "nir"),
    "mndwi": ("green", "swir1"),
    "ndbi": ("swir1", "nir"),
}

PLACE = (
    Property("x", "CRS units", "The centroid's easting"),
    Property("y", "CRS units", "The centroid's northing"),
    Property("lon", "degrees", "The centroid's longitude in WGS84", needs="a CRS"),
    Property("lat", "degrees", "The centroid's latitude in WGS84", needs="a CRS"),
)

#: Measured afresh on a whole patch, zone or feature.
SHAPE = (
    Property("pixels", "pixels", "The number of pixels", "integer"),
    Property("area_m2", "m2", "The area"),
    Property("perimeter_m", "m", "The outline along pixel sides, holes included"),
    *PLACE,
    Property("row_min", "pixels", "The first row", "integer"),
    Property("row_max", "pixels", "The last row", "integer"),
    Property("col_min", "pixels", "The first column", "integer"),
    Property("col_max", "pixels", "The last column", "integer"),
    Property("compactness", "ratio", "4 pi area / perimeter squared: 0.785 for a square"),
    Property("elongation", "ratio", "length_m / width_m, so that a winding river is elongated"),
    Property("inner_pct", "%", "The pixels that are not on the boundary"),
    Property("length_m", "m", "The longest path through the thinned shape"),
    Property("width_m", "m", "The mean width across the longest path"),
    Property("rectangle_length_m", "m", "The long side of the least enclosing rectangle"),
    Property("rectangle_width_m", "m", "The short side of the least enclosing rectangle"),
    Property("rectangle_fit", "share", "The filled part of the least enclosing rectangle"),
    Property("direction_deg", "degrees", "The rectangle's long side, clockwise from north"),
    Property("straightness", "share", "The outline in straight stretches of 8 pixels or more"),
)

#: Worked out from the means of the bands.
SPECTRAL = (
    *(
        Property(name, "ratio", f"({a} - {b}) / ({a} + {b})", needs=f"{a} and {b}")
        for name, (a, b) in INDICES.items()
    ),
    Property("brightness", "reflectance", f"The mean of {', '.join(COMMON_BANDS)}, where present"),
)

_GLCM = "of the co-occurrence of grey levels, each 0.004 of brightness"
_SPECKLE = "How far a pixel stands out from its 3 x 3 median, in"
#: A zone has the mean of its regions, by pixels. A patch has none.
TEXTURE = (
    Property("glcm_energy", "", f"The energy {_GLCM}"),
    Property("glcm_entropy", "", f"The entropy {_GLCM}"),
    Property("glcm_variance", "levels squared", f"The variance {_GLCM}"),
    Property("glcm_contrast", "levels squared", f"The contrast {_GLCM}"),
    Property("glcm_homogeneity", "", f"The homogeneity {_GLCM}"),
    Property("glcm_correlation", "", f"The correlation {_GLCM}"),
    Property("glcm_dissimilarity", "levels", f"The dissimilarity {_GLCM}"),
    Property(
        "laws_energy", "ratio", "The mean response to Laws' 3 x 3 masks, over local brightness"
    ),
    Property("local_texture", "reflectance", "Beguin's distance to like pixels in a 5 x 5 window"),
    Property("small_density", "share", "The ground within 7 pixels that is in very small regions"),
    Property("speckle", "ratio", f"{_SPECKLE} green and red"),
    Property("nir_speckle", "ratio", f"{_SPECKLE} the near infrared", needs="nir"),
    Property("colour_speckle", "ratio", f"{_SPECKLE} red over blue", needs="red and blue or green"),
    Property(
        "pantex", "ratio", "The contrast within 5 x 5 pixels, in the direction that has least"
    ),
    Property("shading", "", "The correlation of visible and near-infrared detail", needs="nir"),
)

_FINE = "a pack for fine imagery"
_ROUGH = "The slope, where that is least within a metre or so, of"
_MOTTLE = "The slope of the log of visible reflectance that has no one direction, within about"
_RUN = "straight line through a point that keeps to its colour, up to 80 m"
#: Of regions alone, on cells of about half a metre, or on pixels if those are wider.
FINE = (
    Property("surface_roughness", "ratio", f"{_ROUGH} the log of visible reflectance", needs=_FINE),
    Property("nir_roughness", "ratio", f"{_ROUGH} the log of nir", needs=f"{_FINE}, and nir"),
    Property("leaf_roughness", "ratio", f"{_ROUGH} the leaf index", needs=_FINE),
    Property(
        "broad_roughness",
        "ratio",
        "The slope of the blurred light, where least within 4 m",
        needs=_FINE,
    ),
    Property("leaf_shading", "", "How far the leaf index follows the light, -1 to 1", needs=_FINE),
    Property("nir_shading", "", "How far nir follows the light", needs=f"{_FINE}, and nir"),
    Property("near_mottle", "ratio", f"{_MOTTLE} 3 m", needs=_FINE),
    Property("wide_mottle", "ratio", f"{_MOTTLE} 8 m", needs=_FINE),
    Property("edge_alignment", "share", "The edges within 3 m that run one way", needs=_FINE),
    Property("edge_squareness", "share", "The edges within 8 m at right angles", needs=_FINE),
    Property("longest_run_m", "m", f"The mean of the longest {_RUN}", needs=_FINE),
    Property("shortest_run_m", "m", f"The mean of the shortest {_RUN}", needs=_FINE),
    *(
        Property(*about, needs="pixels of 2 m or less")
        for about in (
            ("crown_id", "", "Shared by the regions of one mound of leaf, or of height", "integer"),
            ("crown_leaf", "ratio", "The leaf index at the top of its mound", "float"),
            ("crown_relief", "ratio", "How far that is above the least within 5 m", "float"),
        )
    ),
)

QUALITY = (
    Property("qa_cloud", "share", "The pixels flagged as cloud", needs="a quality band"),
    Property("qa_shadow", "share", "The pixels flagged as cloud shadow", needs="a quality band"),
    Property("qa_snow", "share", "The pixels flagged as snow", needs="a quality band"),
)
#: From what comes with the image. What regions make up has their mean, by pixels.
ANCILLARY = (
    *QUALITY,
    Property("elevation_m", "m", "The mean elevation", needs="a DEM"),
    Property("slope_deg", "degrees", "The mean slope", needs="a DEM"),
)
