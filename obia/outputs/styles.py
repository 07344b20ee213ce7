"""Styles stored in a GeoPackage, so that QGIS opens its layers coloured and named."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from obia.model.nodes import NODES
from obia.outputs.layers import Layer
from obia.outputs.legend import KIND_COLOURS, Legend
from obia.outputs.quoting import xml_safe

# The table that QGIS looks for.
_TABLE = """CREATE TABLE IF NOT EXISTS layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME)"""
_INSERT = """INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name,
    f_geometry_column, styleName, styleQML, useAsDefault)
    SELECT '', '', table_name, column_name, table_name, ?1, NOT EXISTS
    (SELECT 1 FROM layer_styles WHERE f_table_name = ?2 AND useAsDefault)
    FROM gpkg_geometry_columns WHERE table_name = ?2"""
# QGIS gives an owner, if only an empty one, to each style that a user saves. Those stay.
_DELETE = "DELETE FROM layer_styles WHERE f_table_name = ?1 AND styleName = ?1 AND owner IS NULL"


def add_styles(layers: Sequence[Layer], path: Path) -> None:
    try:
        _insert_styles(layers, path)
    except sqlite3.OperationalError as error:
        raise OSError(str(error)) from error


def has_additions(path: Path, layers: Sequence[Layer]) -> bool:
    """Whether a GeoPackage holds more than these layers and their own styles."""
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(path if path.exists() else "")) as database,
    ):
        names = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
        if names - {"layer_styles", *(layer.name for layer in layers)}:
            return True
        return bool(database.execute("SELECT 1 FROM layer_styles WHERE owner NOT NULL").fetchone())
    return False


def _insert_styles(layers: Sequence[Layer], path: Path) -> None:
    with closing(sqlite3.connect(path)) as database, database:
        for layer in layers:
            if (renderer := _renderer(layer)) is not None:
                database.execute(_TABLE)
                style = Element("qgis", version="3.22", styleCategories="Symbology")
                style.append(renderer)
                database.execute(_DELETE, [layer.name])
                database.execute(_INSERT, (tostring(style, "unicode"), layer.name))


def _renderer(layer: Layer) -> Element | None:
    if layer.label in NODES and layer.geometry_type == "LineString":
        renderer = Element("renderer-v2", type="singleSymbol")
        _symbol(SubElement(renderer, "symbols"), 0, "line", line_color="#1c2530", line_width="0.4")
        return renderer
    if (styled_by := layer.styled_by) is None:
        return None
    name, legend = styled_by[0], Legend.of(*styled_by)
    renderer = Element("renderer-v2", type="categorizedSymbol", attr=name)
    categories, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for index, (text, colour) in enumerate(zip(legend.names, legend.colours, strict=True)):
        text = xml_safe(text)
        SubElement(categories, "category", value=text, label=text, symbol=str(index), render="true")
        if layer.label == "Feature":
            # Change lies within other features, and hatching tells it from their outlines.
            is_change = layer.snapshot.manifest.pair and text in KIND_COLOURS
            fill = {"style": "b_diagonal", "color": colour} if is_change else {"style": "no"}
            _symbol(symbols, index, "fill", **fill, outline_color=colour, outline_width="0.5")
        else:
            _symbol(symbols, index, "fill", color=colour, outline_style="no")
    return renderer


def _symbol(symbols: Element, index: int, kind: str, **settings: str) -> None:
    symbol = SubElement(symbols, "symbol", name=str(index), type=kind)
    part = SubElement(symbol, "layer", {"class": f"Simple{kind.title()}"})
    options = SubElement(part, "Option", type="Map")
    for name, value in settings.items():
        if value.startswith("#"):
            value = ",".join(map(str, (*bytes.fromhex(value[1:]), 255)))
        SubElement(options, "Option", name=name, value=value, type="QString")
