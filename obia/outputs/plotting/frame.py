"""A window of a scene on matplotlib axes that are in the scene's own coordinates."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import NDArray

from obia.geotiff import read_every
from obia.grid import Window
from obia.project import Snapshot

INK = "#1c2530"

_MOST_PIXELS = 2_000_000
_POINTS_A_PATH = 150_000


def cased(width: float, colour: str = INK) -> list[Any]:
    """A rim that lets a line of this width show on any ground."""
    return [withStroke(linewidth=width + 1.2, foreground=colour)]


def sides_between(ids: NDArray[Any]) -> NDArray[np.intp]:
    """The (column, row) of the start and then the end of each side between two ids."""
    padded = np.pad(ids, 1)
    rows, cols = np.nonzero(padded[1:-1, 1:] != padded[1:-1, :-1])
    upright = np.stack([cols, rows, cols, rows + 1], axis=1)
    rows, cols = np.nonzero(padded[1:, 1:-1] != padded[:-1, 1:-1])
    level = np.stack([cols, rows, cols + 1, rows], axis=1)
    return np.vstack([upright, level]).reshape(-1, 2)


class Frame:
    """Large windows are thinned to about as many pixels as a figure has."""

    def __init__(self, ax: Axes, snapshot: Snapshot, area: Window) -> None:
        self.ax, self.snapshot, self.area, self.grid = ax, snapshot, area, snapshot.grid
        self.step = math.ceil(math.sqrt(area.height * area.width / _MOST_PIXELS))
        self.labels = read_every(snapshot.labels.path, self.grid, area, self.step)[0]
        t = self.grid.transform
        to_map = Affine2D.from_values(t.a, t.d, t.b, t.e, t.c, t.f)
        self._cells = Affine2D().scale(self.step).translate(area.col, area.row) + to_map

    def draw_scene(self, preview: str, *, fade: float = 0.0) -> None:
        """``fade`` is the share of white mixed in, to let what lies on top stand out."""
        rgb = read_every(self.snapshot.file(preview), self.grid, self.area, self.step)
        rgb = rgb / np.float32(255)
        self.draw_image(np.dstack([*(rgb * (1 - fade) + fade).clip(0, 1), self.labels > 0]))

    def draw_image(self, image: NDArray[Any], **style: Any) -> Any:
        height, width = self.labels.shape
        return self.ax.imshow(
            image,
            extent=(0, width, height, 0),
            origin="upper",
            transform=self._cells + self.ax.transData,
            interpolation="nearest" if max(height, width) < 700 else "antialiased",
            interpolation_stage="rgba",
            **style,
        )

    def draw_borders(self, ids: NDArray[Any], **style: Any) -> None:
        """Draw each side between two pixels that differ in ``ids``."""
        ends = self._cells.transform(sides_between(ids))
        self.draw_segments(ends[::2], ends[1::2], **style)

    def draw_segments(self, starts: NDArray[Any], ends: NDArray[Any], **style: Any) -> None:
        """Straight lines between (n, 2) arrays of map coordinates."""
        points = np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2)
        for start in range(0, len(points), _POINTS_A_PATH):
            self.ax.plot(*points[start : start + _POINTS_A_PATH].T, snap=False, **style)

    def finish(self, title: str) -> None:
        """Fit the axes to the window, north up, and add the title and a scale bar."""
        ax, area, grid = self.ax, self.area, self.grid
        rows = area.row + area.height * np.array([0, 0, 1, 1])
        x, y = grid.xy(rows, area.col + area.width * np.array([0, 1, 0, 1]))
        ax.set_xlim(x.min(), x.max())
        picture = grid.crs is None and grid.transform.e > 0
        ax.set_ylim(*((y.max(), y.min()) if picture else (y.min(), y.max())))
        t, size = grid.transform, grid.pixel_size(rows.mean(), area.col + area.width / 2)
        across = float(size.col_m[0]) / math.hypot(t.a, t.d)
        ax.set_aspect(float(size.row_m[0]) / math.hypot(t.b, t.e) / across)
        ax.set_axis_off()
        ax.set_title(title, loc="left", color=INK, parse_math=False)
        self._add_scale_bar(np.ptp(x), across if grid.has_scale else 1 / math.hypot(t.a, t.d))

    def _add_scale_bar(self, map_width: float, per_map_unit: float) -> None:
        most = map_width * per_map_unit / 4
        power = 10.0 ** math.floor(math.log10(most))
        length = power * max(digit for digit in (1, 2, 5) if digit * power <= most or digit == 1)
        text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
        bar = AnchoredSizeBar(
            self.ax.transData,
            length / per_map_unit,
            text if self.grid.has_scale else f"{length:g} px",
            "lower left",
            pad=0.35,
            borderpad=0.6,
            sep=3,
            color=INK,
            label_top=True,
            fontproperties={"size": 9},
        )
        bar.size_bar.get_children()[0].set_linewidth(2.5)
        bar.patch.set(alpha=0.85, linewidth=0)
        self.ax.add_artist(bar)
