"""Cloud, shadow and snow as the rules find them, against masks that the rules do not see.

    python benchmarks/clouds.py FOLDER ...

A folder is a product with a quality band, which is withheld, or holds ``image.tif`` and
``cloud_mask.tif`` in Fmask's codes or (if it has the code 3 for land) in ukis-csmask's.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from accuracy import cover_of
from accuracy_scenes import Sample

import obia
from obia.cover import COVER_CODES
from obia.reading import open_scene
from obia.reading.scene import CLOUD, SHADOW, SNOW


def masks(folder: Path) -> tuple[Sample, dict[str, np.ndarray]]:
    if (folder / "cloud_mask.tif").exists():
        with rasterio.open(folder / "cloud_mask.tif") as raster:
            codes = raster.read(1)
        shadow = 0 if (codes == 3).any() else 2
        return Sample.read(folder / "image.tif"), {"cloud": codes == 4, "shadow": codes == shadow}
    scene = open_scene(folder)
    quality = scene.read(scene.grid.whole).quality
    flags = {"cloud": CLOUD, "shadow": SHADOW, "snow": SNOW}
    return Sample.read(folder), {name: quality == code for name, code in flags.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    warnings.simplefilter("ignore", obia.ObiaWarning)
    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
    rows = []
    for folder in parser.parse_args().folders:
        sample, truths = masks(folder)
        cover = cover_of(sample)
        for name, truth in truths.items():
            said = cover == COVER_CODES[name]
            if truth.any() or said.any():
                share, both = truth.sum() / (cover > 0).sum(), (truth & said).sum()
                found, right = (both / m.sum() if m.any() else np.nan for m in (truth, said))
                rows.append((folder.name, name, share, found, right))
    table = pd.DataFrame(rows, columns=["scene", "class", "share", "found", "right"])
    print(table.to_string(index=False, float_format="{:.2f}".format, na_rep=""))


if __name__ == "__main__":
    main()
