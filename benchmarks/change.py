"""Change between two dates: kappa beside per-pixel IR-MAD, planted change, and the cost.

    python benchmarks/change.py DATA [--only pairs|planted|cost] [--side 3500]

DATA has ``pairs``, each with ``before.tif``, ``after.tif`` and perhaps ``change.tif`` (1 unchanged,
2 changed), and ``scenes``. Ground that was not seen counts as called unchanged.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from planted import KINDS, plant
from processes import OBIA, run, write_mirrored
from scipy.linalg import eigh
from scipy.stats import chi2
from skimage.filters import threshold_otsu
from sklearn.metrics import cohen_kappa_score

import obia

#: How many of the bands planted change is looked for with.
FORMS = {"all bands": None, "no SWIR": 4, "visible": 3}
_KINDS = "MATCH (r:Region) RETURN r.changed AS changed, r.change_kind AS kind ORDER BY r.id"


def irmad(before: np.ndarray, after: np.ndarray, rounds: int = 20) -> np.ndarray:
    """Nielsen's (2007) change mask, with Otsu's limit on the root of chi-squared."""
    count = len(before)
    both = np.vstack([before, after]).reshape(2 * count, -1).astype(float)
    weights = np.ones(both.shape[1])
    for _ in range(rounds):
        spread = np.cov(both, aweights=weights)
        xx, xy, yy = spread[:count, :count], spread[:count, count:], spread[count:, count:]
        squared, a = eigh(xy @ np.linalg.solve(yy, xy.T), xx)
        b = np.linalg.solve(yy, xy.T @ a) / np.sqrt(squared)
        moved = both - np.average(both, axis=1, weights=weights)[:, None]
        variates = a.T @ moved[:count] - b.T @ moved[count:]
        squares = (variates**2 / (2 * (1 - np.sqrt(squared)))[:, None]).sum(axis=0)
        weights = chi2.sf(squares, count)
    root = np.sqrt(squares).reshape(before.shape[1:])
    return root > threshold_otsu(root)


def read(path: Path) -> np.ndarray:
    with rasterio.open(path) as raster:
        return raster.read()


def pairs(data: Path, work: Path) -> pd.DataFrame:
    rows = {}
    for folder in sorted((data / "pairs").iterdir()):
        dates = folder / "before.tif", folder / "after.tif"
        codes = read(obia.change(*dates, work / folder.name).path / "change.tif")[0]
        row = {"not seen %": 100 * np.mean(codes == 0)}
        for name, called in {"obia": codes == 2, "IR-MAD": irmad(*map(read, dates))}.items():
            row[f"{name} changed %"] = 100 * called.mean()
            if (folder / "change.tif").exists():
                truth = read(folder / "change.tif")[0]
                row[f"{name} kappa"] = cohen_kappa_score(truth[truth > 0] == 2, called[truth > 0])
        rows[folder.name] = row
    return pd.DataFrame(rows).T


def planted(data: Path, work: Path) -> pd.DataFrame:
    """For each kind, the mean over the scenes of the share that is called changed, and so named."""
    rows = []
    for folder in sorted((data / "scenes").iterdir()):
        if (made := plant(folder, work)) is None:
            continue
        for form, count in FORMS.items():
            if count is None or count < len(made.bands):
                out = work / f"{folder.name} {form}"
                dates = (one[:count] for one in (made.before, made.after))
                project = obia.change(*dates, out, bands=made.bands[:count], **made.options)
                found = project.query(_KINDS).iloc[
                    read(out / "regions.tif")[0].ravel().astype(int) - 1
                ]
                for code, kind in enumerate(KINDS):
                    if len(own := found[made.truth.ravel() == code]):
                        shares = own.changed.mean(), np.mean(own.kind == kind)
                        rows.append((folder.name, form, kind, *shares))
    table = pd.DataFrame(rows, columns=["scene", "form", "kind", "changed", "named"])
    print(f"{table.scene.nunique()} scenes")
    return table


def cost(data: Path, work: Path, side: int) -> None:
    """Whole commands, each the quickest of three."""
    folder = data / "pairs" / "taizhou_landsat7"
    for size in (None, side):
        before, after = (
            write_mirrored(folder / f"{date}.tif", work / f"{date}.tif", size)
            for date in ("before", "after")
        )
        mapped, changed = (
            min(run(*OBIA, *words, "-o", work / "out", "--overwrite") for _ in range(3))
            for words in (("map", after), ("change", before, after))
        )
        print(f"{size or 400} pixels a side: map {mapped}; change {changed}")
        print(f"  ratio {changed.seconds / mapped.seconds:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=["pairs", "planted", "cost"])
    parser.add_argument("--side", type=int, default=3500)
    args = parser.parse_args()
    warnings.simplefilter("ignore", obia.ObiaWarning)
    with tempfile.TemporaryDirectory() as name:
        if args.only in (None, "cost"):  # First, as a child starts with its parent's memory.
            cost(args.data, Path(name), args.side)
        if args.only in (None, "pairs"):
            print(pairs(args.data, Path(name)).round(3).to_string())
        if args.only in (None, "planted"):
            table = planted(args.data, Path(name))
            means = table.pivot_table(["changed", "named"], "kind", "form", sort=False)
            print(means.round(2).to_string())


if __name__ == "__main__":
    main()
