"""Figures, and a project as a notebook shows it."""

import numpy as np
import pytest
from hostile import HOSTILE, NAME
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from stripes import write_stripes

import obia
from obia.cover import COVER_COLOURS


def axes():
    return Figure(figsize=(8, 6)).subplots()


def test_cover_is_drawn_in_its_colours_where_it_lies(town, graph, labels):
    ids, transform = labels
    ax = town.plot(ax=axes())
    drawn = np.asarray(ax.images[-1].get_array())[..., :3]
    colours = np.array(
        [to_rgb(COVER_COLOURS[c]) for c in graph.column("Region", "cover").to_pylist()]
    )
    assert drawn[ids > 0] / 255 == pytest.approx(colours[ids[ids > 0] - 1], abs=0.01)
    assert ax.get_xlim() == pytest.approx((transform.c, transform.c + 90 * transform.a))


@pytest.mark.parametrize(
    "options",
    [
        {"show": "mine"},
        {"show": "ndvi", "boundaries": True, "roads": True},
        {"feature": HOSTILE, "neighbours": 1, "graph": True},
        {"show": "MATCH (r:Region) WHERE r.id < 40 RETURN r.id AS id, r.nir AS `$x^$`"},
    ],
)
def test_hostile_names_are_not_read_as_formulas(town, options, tmp_path):
    ax = town.plot(**options, ax=axes())
    ax.figure.savefig(tmp_path / "figure.png")
    assert "town" in ax.get_title(loc="left") + ax.get_title()


def test_the_summary_escapes_the_scenes_name(town):
    html = town._repr_html_()
    assert "<img" in html
    assert "town" in html
    assert NAME not in html


def test_an_empty_selection_and_a_wrong_property_are_named(town):
    with pytest.raises(obia.ObiaError, match="ndvi"):
        town.plot("ndvj", ax=axes())
    with pytest.raises(obia.ObiaError, match="matched nothing"):
        town.plot("MATCH (r:Region) WHERE r.id < 0 RETURN r", ax=axes())


def test_a_scene_called_image_is_titled_by_its_folder(tmp_path):
    (tmp_path / "valley").mkdir()
    scene = write_stripes(tmp_path / "valley" / "image.tif")
    with obia.map(scene, tmp_path / "out", gain=1, only_rules=True) as project:
        assert project.plot(ax=axes()).get_title(loc="left") == "valley: cover"
