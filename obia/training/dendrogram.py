"""The correlation clustering of training sets, as a table and as a picture."""

from collections.abc import Sequence
from pathlib import Path

from obia.clustering.signatures import Floats
from obia.errors import silence
from obia.results import Table, table
from obia.training.judging import correlation_tree

_LAST = ("(all samples)", "(scene)")


def joins(correlation: Floats, names: Sequence[str]) -> Table:
    groups, rows = [*names, *_LAST], []
    for a, b, height, _ in correlation_tree(correlation):
        rows.append([1 - height, groups[int(a)], groups[int(b)]])
        groups.append(f"{groups[int(a)]} + {groups[int(b)]}")
    return table("Correlation clustering", ["correlation", "joins", "with"], rows)


def draw_dendrogram(correlation: Floats, names: Sequence[str], path: Path) -> None:
    from matplotlib.figure import Figure
    from scipy.cluster.hierarchy import dendrogram

    labels = [*(name[:40] for name in names), *_LAST]
    tree = dendrogram(correlation_tree(correlation), no_plot=True)
    figure = Figure((6.5, min(1.2 + 0.3 * len(labels), 30)), layout="constrained")
    axes = figure.subplots()
    for places, heights in zip(tree["icoord"], tree["dcoord"], strict=True):
        axes.plot([1 - height for height in heights], places, color="#2a5d8f", clip_on=False)
    leaves = [labels[leaf] for leaf in tree["leaves"]]
    axes.set_yticks(range(5, 10 * len(leaves), 10), leaves, parse_math=False)
    axes.set_xlim(1, min(axes.get_xlim()[0], 0.9))
    axes.set_xlabel("correlation after the minimum-entropy transform")
    axes.spines[["top", "right", "left"]].set_visible(False)
    silence(UserWarning, "Glyph .* missing")
    figure.savefig(path, dpi=110)
