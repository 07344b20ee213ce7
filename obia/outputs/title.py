"""What pages and figures call a project."""

from pathlib import Path, PurePath

from obia.project import Snapshot

_SAYS_NOTHING = {
    *("image", "img", "scene", "stack", "bands", "raster", "mosaic", "composite", "ortho", "rgb"),
    *("before", "after", "input", "output", "out", "project", "data", "tmp", "temp", "downloads"),
}


def title_of(snapshot: Snapshot) -> str:
    """The scene's name. If its file has one such as image.tif, a folder's name or its place."""
    name, path = snapshot.name, PurePath(snapshot.manifest.source["path"] or "")
    stems = snapshot.manifest.pair.names if snapshot.manifest.pair else [path.stem]
    if name != "_to_".join(stems) or not _SAYS_NOTHING.issuperset(map(str.lower, stems)):
        return name
    # A home folder has a person's name, and a report is made to be passed on.
    is_home = path.parent.parent.name.lower() in ("home", "users", "") or path.parent == Path.home()
    for folder in [path.parent.name] * (not is_home) + [(snapshot.base or snapshot.path).name]:
        if folder and folder.lower() not in _SAYS_NOTHING:
            return folder
    grid = snapshot.grid
    if (middle := grid.lonlat(*grid.xy(grid.height / 2, grid.width / 2))) is None:
        return name
    lon, lat = map(float, middle)
    return f"The scene at {abs(lat):.2f}°{'NS'[lat < 0]}, {abs(lon):.2f}°{'EW'[lon < 0]}"
