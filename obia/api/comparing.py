"""Choosing a scale of segmentation."""

import inspect
import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from obia.accuracy.segmentation import against_outlines, global_scores, variance_and_moran
from obia.api import mapping
from obia.arguments import File, checked, conformed
from obia.errors import InputError
from obia.grid import Grid, Window
from obia.layers.vectors import place_known
from obia.measures import measure_regions
from obia.measures.coverage import overlaps
from obia.measures.tables import in_memory
from obia.outputs.preview import Stretch
from obia.pipeline.memory import fit_to_memory
from obia.progress import Progress, silent
from obia.project.destination import replacing
from obia.reading import open_scene
from obia.reading.scene import Scene
from obia.reading.shapes import read_shapes
from obia.results import Result, plain, table
from obia.rules.choice import suited_pack
from obia.segmentation import Settings, segment_scene
from obia.segmentation.settings import by_ground_size
from obia.tasks import Tasks

#: The options of ``map`` that a comparison takes.
OPTIONS = {*inspect.signature(open_scene).parameters, *inspect.signature(Settings).parameters}
OPTIONS = (OPTIONS | {"tile", "workers"}) - {"source", "dem", "dem_unit", "scale", "levels"}

_SCALES = (7, 10, 14, 20, 28, 40, 56, 80)
_MOST_SCALES = 24
_SHOWN_PIXELS = 160


@checked
def scales(
    scene: Any,
    scales: str | Sequence[float] | None = None,
    *,
    reference: File | Any = None,
    path: File | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Result:
    """Cut a scene at several scales, score each, and suggest one. No project is made.

    Regions should be even within and unlike their neighbours, so the score adds the variance
    within them to Moran's I between them. Lower is better.

    Parameters
    ----------
    scene
        In any form that :func:`obia.map` takes.
    scales
        Those to compare, at least three, or two with ``reference``. By default eight, from 7 to 80,
        or with ``reference`` from 14 to 160. For fine imagery they lie likewise about its own
        default.
    reference
        Polygons of things that should each be one region. The score is then how far the regions
        are from those.
    path
        Draw a part of the scene at each scale, side by side, in this PNG file.
    progress
        Called with a stage's title, the steps done and the steps in all.
    **options
        Those that :func:`obia.info` takes, but for the DEM; and ``shape``, ``method``,
        ``smoothing``, ``passes``, ``min_size``, ``tile`` and ``workers``, as for :func:`obia.map`.

    Returns
    -------
    Result
        A table of the scores, whose rows are also under ``scales``, and the ``suggested`` scale.

    Examples
    --------
    >>> result = obia.scales("scene.tif", [10, 20, 40])
    >>> list(result.table("Scores"))
    ['scale', 'regions', 'mean_area_m2', 'variance', 'moran', 'score']
    >>> scale = result["suggested"]
    """
    if stray := options.keys() - OPTIONS:
        raise InputError(f"{min(stray)} is not an option of a comparison of scales.")
    options = mapping.given(conformed(inspect.signature(mapping.map), options))
    base = Settings(**(given := mapping.taken_by(Settings, options)))
    listed = _listed(scales, reference is not None)
    image = open_scene(scene, **mapping.taken_by(open_scene, options))
    if suited_pack(image).is_fine:
        base = by_ground_size(image.grid, given)
        if scales is None:
            listed = [float(f"{one * base.scale / Settings.scale:.3g}") for one in listed]
    tried = [replace(base, scale=scale) for scale in listed]
    tasks = Tasks(**mapping.taken_by(Tasks, options), progress=progress)
    tasks = fit_to_memory(image, tried[0], tasks, tile_given="tile" in options)
    placed = None
    if reference is not None:
        outlines = read_shapes(reference, name="reference")
        placed = place_known(outlines, image.grid, "Save it with one", polygons=True)
    shapes = placed.shapes if placed else np.zeros(0, object)
    window, rows, cuts = _shown(image, shapes), [], []
    with ExitStack() as stack:
        draft = stack.enter_context(replacing(_picture(path, scene), None)) if path else None
        for settings in tried:
            with tempfile.TemporaryDirectory(prefix="obia-") as work:
                labels = segment_scene(image, settings, Path(work), tasks).labels
                measured = measure_regions(image, labels, Path(work), tasks)
                columns = ["pixels", "area_m2", *(b + s for b in image.bands for s in ("", "_sd"))]
                regions = in_memory(measured.nodes, columns)
                touches = in_memory(measured.touches, ["source", "target"])
                variance, moran = variance_and_moran(regions, touches, image.bands)
                row = {"scale": settings.scale, "regions": labels.count}
                row["mean_area_m2"] = np.mean(regions["area_m2"].to_numpy())
                row |= {"variance": variance, "moran": moran}
                if placed:
                    found = overlaps(placed.shapes, placed.rows, labels, tasks)
                    if not found.regions.any():
                        raise InputError(f"The scene has no data under {outlines.source}.")
                    scores = against_outlines(found, regions)
                    row |= dict(zip(("over", "under", "score"), scores, strict=True))
                rows.append({name: plain(value) for name, value in row.items()})
                cuts.append(labels.read(window))
        if not placed:
            sums = global_scores(*([row[name] for row in rows] for name in ("variance", "moran")))
            rows = [row | {"score": score} for row, score in zip(rows, sums, strict=True)]
        # Of equals, the coarsest has the fewest regions.
        best = min(reversed(range(len(rows))), key=lambda at: rows[at]["score"])
        if draft:
            from obia.outputs.plotting.scales import write_scales

            titles = [f"Scale {row['scale']:g}, score {row['score']:.3f}" for row in rows]
            panels, picture = dict(zip(titles, cuts, strict=True)), Stretch.fit(image)(window)
            write_scales(picture, panels, titles[best], shapes, (image.grid, window), draft)
    return _result(image.name, rows, best, [*(placed.notes if placed else ())], path)


def _listed(given: str | Sequence[float] | None, outlined: bool) -> list[float]:
    """Without outlines, each of two scales would be best in one way and worst in the other."""
    usual, least = ((*_SCALES[2:], 113, 160), 2) if outlined else (_SCALES, 3)
    parts = given.replace(",", " ").split() if isinstance(given, str) else given
    try:
        found = sorted({float(part) for part in (usual if parts is None else parts)})
    except ValueError:
        raise InputError(
            f'The scales should be numbers, such as 10,20,40, not "{given}".'
        ) from None
    if not least <= len(found) <= _MOST_SCALES:
        raise InputError(f"Give {least} to {_MOST_SCALES} different scales, such as 10,20,40.")
    return found


def _picture(path: File, scene: Any) -> Path:
    path = Path(path)
    if path.suffix.lower() != ".png":
        raise InputError(f"The picture is a PNG file, so {path} should end in .png.")
    files = scene if isinstance(scene, list | tuple) else [scene]
    if path.resolve() in (Path(f).resolve() for f in files if isinstance(f, str | os.PathLike)):
        raise InputError(f"{path} is the scene. Choose another name for the picture.")
    return path


def _shown(scene: Scene, outlines: Any) -> Window:
    """A window about the most central outline, or else the most central that has enough data."""
    grid: Grid = scene.grid
    size = np.minimum(_SHOWN_PIXELS, (grid.height, grid.width))
    steps = np.linspace(0.1, 0.9, 9)
    centres = np.array([(r * grid.height, c * grid.width) for r in steps for c in steps])
    if len(outlines):
        centres = shapely.get_coordinates(shapely.centroid(outlines))[:, ::-1]
    order = np.argsort(np.hypot(*(centres - np.median(centres, axis=0)).T), kind="stable")
    corners = np.clip(centres[order[:81]] - size / 2, 0, (grid.height, grid.width) - size)
    best, most = grid.whole, -1.0
    for window in (Window(*corner, *size.tolist()) for corner in corners.astype(int).tolist()):
        if (share := scene.read(window).valid.mean()) > most:
            best, most = window, share
        if most > 0.9:
            break
    return best


def _result(
    name: str, rows: list[dict[str, Any]], best: int, notes: list[str], path: File | None
) -> Result:
    scale = rows[best]["scale"]
    if "over" in rows[0]:
        notes.append(
            "over is the share of an outline that its main region misses, and under the share of "
            "that region outside the outline. The score is their root mean square."
        )
    else:
        notes.append(
            "variance is the share of the image's that is within regions, and moran is Moran's I "
            "between neighbours. The score adds the two, each from 0 to 1 over these scales."
        )
    if best in (0, len(rows) - 1):
        notes.append(f"The best is the {'coarsest' if best else 'finest'} tried: try beyond it.")
    notes.append(f"Suggested: --scale {scale:g}, which has the lowest score.")
    lines = [{**row, "scale": f"{row['scale']:g}"}.values() for row in rows]
    return Result(
        title=f"Scales for {name}",
        tables=[table("Scores", list(rows[0]), lines)],
        notes=notes,
        images=[os.fspath(path)] if path else [],
        scales=rows,
        suggested=scale,
    )
