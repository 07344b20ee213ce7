"""Every step, from a scene: the new manifest, and a work folder that outlives an interruption."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from obia.model.manifest import Manifest, Server
from obia.project import transaction
from obia.project.locks import PRIVATE
from obia.reading.scene import Scene
from obia.segmentation import Settings
from obia.tasks import Tasks

# Raised whenever the same scene and settings would leave other files in the work folder.
_WORK_FORMAT = 3


def new_manifest(scene: Scene, settings: Settings, store: Server | None) -> Manifest:
    return Manifest(
        scene=scene.name,
        source=scene.describe(),
        grid=scene.grid.to_json(),
        bands=list(scene.bands),
        segmentation=asdict(settings),
        store=store,
        regions=0,
        revision="",
        rules=[],
        settings={},
        estimates={},
        written={},
        results={},
        files=[],
    )


@contextmanager
def work_folders(
    folder: Path, scene: Scene, settings: Settings, tasks: Tasks, *, overwrite: bool
) -> Iterator[tuple[Path, Path]]:
    """Yield a staging folder, and one for finished tiles that only the same inputs will find."""
    inputs = repr([scene.stamp(), scene.grid, settings, _WORK_FORMAT])
    works = folder / PRIVATE / "work"
    work = works / hashlib.sha256(inputs.encode()).hexdigest()[:16]
    long_run = max(scene.grid.height, scene.grid.width) > tasks.tile
    new = [path for path in (folder / PRIVATE, folder, *folder.parents) if not path.exists()]
    abandoned = False
    try:
        with transaction.staging(folder) as staged:
            transaction.check_destination(folder, overwrite=overwrite)
            work.mkdir(parents=True, exist_ok=True)
            for other in set(works.iterdir()) - {work}:
                shutil.rmtree(other)
            try:
                yield staged, work.absolute()
            except BaseException:
                abandoned = not (long_run and any(path.is_file() for path in work.rglob("*")))
                if abandoned:
                    shutil.rmtree(works, ignore_errors=True)
                raise
            shutil.rmtree(works, ignore_errors=True)
    finally:
        if abandoned and new and not transaction.holds_project(folder):
            shutil.rmtree(new[0], ignore_errors=True)
            for path in new[1:]:
                with suppress(OSError):
                    path.rmdir()
