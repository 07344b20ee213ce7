"""A drawn landscape on two dates, with one plot for each kind of change, and a cloud."""

import numpy as np
import rasterio
from affine import Affine
from landscapes import BANDS, CRS, SURFACES

SIDE = 160
TRANSFORM = Affine(30, 0, 500_000, 0, -30, 5_500_000)
SPECTRA = {name: spectrum for name, (_, spectrum) in SURFACES.items()} | {
    "char": (0.035, 0.045, 0.055, 0.085, 0.160, 0.175),
    "leafless": (0.040, 0.055, 0.070, 0.170, 0.210, 0.120),
    "cloud": (0.600, 0.600, 0.620, 0.660, 0.520, 0.400),
}
_GROUND = (
    ("trees", np.s_[:, :70]),
    ("crop", np.s_[100:150, 80:150]),
    ("still_water", np.s_[10:40, 115:150]),
    ("concrete", np.s_[60:85, 125:150]),
    ("asphalt", np.s_[62:85:5, 125:150]),
    ("asphalt", np.s_[60:85, 127:150:5]),
    ("concrete", np.s_[50:51, :]),
)
#: Each kind's place, and its surface on the earlier date and on the later.
PLOTS = {
    "new_built_up": (np.s_[60:72, 110:125], "grass", "concrete"),
    "forest_loss": (np.s_[38:50, 20:35], "trees", "ploughed"),
    "regrowth": (np.s_[70:82, 20:35], "ploughed", "trees"),
    "new_water": (np.s_[15:27, 85:100], "grass", "still_water"),
    "lost_water": (np.s_[28:40, 135:150], "still_water", "sand"),
    "burn": (np.s_[10:25, 20:45], "trees", "char"),
    "harvest": (np.s_[130:150, 125:150], "crop", "ploughed"),
}
#: On the later date.
CLOUD, SHADOW = np.s_[125:145, 15:40], np.s_[103:120, 10:32]


def paint(date, *, plots=PLOTS, cloud=True, woods="trees", seed=0):
    """Reflectance on the date 0 or 1. The later has other light, and noise of its own."""
    values = np.empty((len(BANDS), SIDE, SIDE))
    layers = [("grass", np.s_[:, :]), (woods, _GROUND[0][1]), *_GROUND[1:]]
    for name, place in [*layers, *((own[date], place) for place, *own in plots.values())]:
        values[:, *place] = np.array(SPECTRA[name])[:, None, None]
    grain = np.random.default_rng(seed).normal(0, 0.03, (SIDE, SIDE))
    values *= 1 + grain * np.where(values[2] < 0.026, 2.3, 1)
    if date and cloud:
        values[:, *SHADOW] *= np.array([0.6, 0.5, 0.45, 0.3, 0.25, 0.25])[:, None, None]
        values[:, *CLOUD] = np.array(SPECTRA["cloud"])[:, None, None]
    if date:
        values = values * 0.93 + np.array([0.012, 0.008, 0.005, 0.002, 0, 0])[:, None, None]
    noise = np.random.default_rng([seed, date]).normal(0, 0.003, values.shape)
    return (values + noise).clip(0.0005).astype(np.float32)


def write(path, values, transform=TRANSFORM, bands=BANDS):
    count, height, width = values.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, CRS, transform, "float32") as out:
        out.write(values)
        out.descriptions = bands
    return path


def write_pair(folder, **drawing):
    return [
        write(folder / f"{name}.tif", paint(date, **drawing))
        for date, name in enumerate(("before", "after"))
    ]
