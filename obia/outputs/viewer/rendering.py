"""The page templates, and how they write numbers."""

from functools import cache, partial
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup

from obia.outputs.title import title_of
from obia.outputs.viewer.contents import date_labels
from obia.project import Snapshot

#: The packages whose folder ``page`` holds templates.
_OWNERS = {
    "viewer": ("outputs", "viewer"),
    "report": ("outputs", "report"),
    "workbench": ("workbench",),
}


def render(template: str, snapshot: Snapshot, **values: Any) -> str:
    """Fill a template, such as ``report/report.html``. Values are escaped unless ``Markup``."""
    # Without a scale, map units are no metres, and sizes are given in pixels.
    pixel_m = None if snapshot.grid.has_scale else snapshot.grid.resolution_m
    sizes = {"area": partial(_area, pixel_m=pixel_m), "length": partial(_length, pixel_m=pixel_m)}
    page = _environment().get_template(template)
    manifest = snapshot.manifest
    return page.render(
        name=title_of(snapshot), manifest=manifest, dates=date_labels(manifest), **sizes, **values
    )


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        cell=_cell, counted=_counted, words=lambda name: name.replace("_", " ")
    )
    environment.globals["verbatim"] = lambda name: Markup(_source(name))
    return environment


def _source(name: str) -> str:
    owner, file = name.split("/")
    folder = resources.files("obia").joinpath(*_OWNERS[owner]).joinpath("page")
    return folder.joinpath(file).read_text("utf-8")


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(_cell, value))
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_cell(part)}" for key, part in value.items())
    return str(value)


def _counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def _three_digits(value: float) -> str:
    return (
        f"{value:,.0f}" if value >= 99.95 else f"{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")
    )


def _area(square_metres: float, beside_m2: float = 0, *, pixel_m: float | None) -> str:
    """``beside_m2`` is a larger area whose unit it takes, so that a table has only one."""
    if pixel_m:
        return f"{square_metres / pixel_m**2:,.0f}\xa0px"
    size, unit = (1e6, "km²") if max(square_metres, beside_m2) >= 1e6 else (1e4, "ha")
    return f"{_three_digits(square_metres / size)}\xa0{unit}"


def _length(metres: float, *, pixel_m: float | None) -> str:
    return f"{metres / pixel_m:,.0f}\xa0px" if pixel_m else f"{_three_digits(metres / 1e3)}\xa0km"
