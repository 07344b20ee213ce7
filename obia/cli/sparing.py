"""PyArrow and pyogrio import pandas if they find it, which takes a tenth of a small map's time."""

import sys
from importlib import import_module


class _NoPandas:
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name in ("pandas", "geopandas"):
            raise ModuleNotFoundError(name)


def spare_pandas() -> None:
    """Let both look for it now, and not find it. This process can then give them no data frame."""
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        import_module("pyarrow").array([])
        import_module("pyogrio")
    finally:
        sys.meta_path.remove(finder)
