"""Object-based image analysis on a graph database.

Examples
--------
>>> import obia
>>> project = obia.map("scene.tif", "raleigh")
>>> kinds = project.query("MATCH (f:Feature) RETURN f.kind AS kind, count(*) AS n")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from obia.errors import (
    InputError,
    ObiaError,
    ObiaWarning,
    ProjectError,
    QueryError,
    RuleError,
    StoreError,
)

if TYPE_CHECKING:
    from obia.api.batch import map_many
    from obia.api.changing import change
    from obia.api.comparing import scales
    from obia.api.fitting import fit
    from obia.api.mapping import demo, info, map
    from obia.api.neo4j import drop
    from obia.api.project import Project, open
    from obia.api.rules import check_rules, copy_rules, list_rules, schema
    from obia.model.measures import Measure
    from obia.segmentation import segment

__all__ = [
    "InputError", "Measure", "ObiaError", "ObiaWarning", "Project", "ProjectError", "QueryError",
    "RuleError", "StoreError", "change", "check_rules", "copy_rules", "demo", "drop", "fit",
    "info", "list_rules", "map", "map_many", "open", "scales", "schema", "segment",
]  # fmt: skip

# Imported on first use, so that `obia --help` and `obia query` start quickly.
_MODULES = {
    "api.batch": ["map_many"],
    "api.changing": ["change"],
    "api.comparing": ["scales"],
    "api.fitting": ["fit"],
    "api.mapping": ["demo", "info", "map"],
    "api.neo4j": ["drop"],
    "api.project": ["Project", "open"],
    "api.rules": ["check_rules", "copy_rules", "list_rules", "schema"],
    "model.measures": ["Measure"],
    "segmentation": ["segment"],
}
_HOMES = {name: f"obia.{module}" for module, names in _MODULES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("obia-graph")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'obia' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def load_ipython_extension(ipython: Any) -> None:
    """``%load_ext obia`` adds the ``%%cypher`` cell magic."""
    from obia.api.magic import register

    register(ipython)
