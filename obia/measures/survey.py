"""The one pass over a tile's pixels: everything that the measures need to know of them."""

from __future__ import annotations

import json
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from obia._native import pixel_sums, records
from obia.grid import Window
from obia.labels import LabelRaster
from obia.measures.ancillary import ancillary_planes
from obia.measures.records import Records, starts_of
from obia.measures.textures import HALO, REACH, survey_texture
from obia.reading.scene import Scene


@dataclass(frozen=True)
class Survey:
    """A tile's records, in memory or in a folder.

    ``runs``; ``contacts`` (id, higher id, level sides, upright sides); co-occurrence ``pairs``; and
    ``sums``: the id, each band's sum, each band's sum of squares, then the sums of ``planes``.
    """

    planes: tuple[str, ...]
    #: From the least id in the tile to the greatest, its neighbours included.
    ids: range
    store: dict[str, Records] | Path

    def __getitem__(self, kind: str) -> Records:
        if isinstance(self.store, Path):
            return np.asarray(np.load(self.store / f"{kind}.npy", mmap_mode="r"))
        return self.store[kind]


def survey_to_disk(scene: Scene, labels: LabelRaster, work: Path, window: Window) -> Survey:
    """Survey a tile into a folder under ``work``, unless an earlier run finished doing so."""
    folder = work / "-".join(map(str, window))
    if not folder.exists():
        survey = survey_tile(scene, labels, window)
        draft = work / f".{uuid.uuid4().hex}"
        draft.mkdir()
        for kind in ("runs", "contacts", "pairs", "sums"):
            np.save(draft / f"{kind}.npy", survey[kind])
        index = [survey.planes, survey.ids.start, survey.ids.stop]
        (draft / "index.json").write_text(json.dumps(index))
        try:
            draft.rename(folder)
        except OSError:
            shutil.rmtree(draft)
            if not folder.exists():  # Otherwise a second worker given this tile was quicker.
                raise
    planes, first, stop = json.loads((folder / "index.json").read_text())
    return Survey(tuple(planes), range(first, stop), folder)


def survey_tile(scene: Scene, labels: LabelRaster, window: Window) -> Survey:
    """Survey a tile in memory."""
    grid, wide, frame = scene.grid, window.grown(HALO), window.grown(REACH)
    seen, near = grid.pad(window, HALO), grid.pad(window, REACH)
    ids = np.zeros(wide[2:], np.uint32)
    ids[seen.within(wide)] = labels.read(seen)
    runs = records.find_runs(ids[window.within(wide)].copy(), window.row, window.col)
    starts = starts_of(runs)

    block = scene.read(near)
    values = np.ascontiguousarray(block.values, np.float32)
    planes, pairs = survey_texture(ids, values, near.within(frame), scene.bands, runs, window)
    flags = None if block.quality is None else block.quality[window.within(near)]
    planes |= ancillary_planes(flags)

    sums: list[Records] = [
        runs[starts[:-1], :1],
        *pixel_sums.add_up(runs, starts, values, near.row, near.col),
        pixel_sums.add_planes(runs, starts, [*planes.values()], window.row, window.col),
    ]
    onward = ids[window.grown(1).within(wide)][1:, 1:].copy()
    contacts = records.find_contacts(onward, window.height, window.width)
    found = {"runs": runs, "contacts": contacts, "pairs": pairs, "sums": np.hstack(sums)}
    ends = [int(rows[end, 0]) for rows in found.values() if len(rows) for end in (0, -1)]
    span = range(min(ends, default=0), max(ends, default=-1) + 1)
    return Survey(tuple(planes), span, found)
