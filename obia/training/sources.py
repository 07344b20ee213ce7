"""Samples in any form that ``train`` takes."""

import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from obia.errors import InputError
from obia.project import Snapshot
from obia.reading.spreadsheet import place_columns
from obia.reference.columns import class_column
from obia.reference.opening import open_reference
from obia.text import read_text
from obia.training.samples import Samples
from obia.training.signature_file import SignatureSet, holds_signatures, read_signatures

Ask = Callable[[str], pa.Table]

_QUERY = re.compile(r"\bRETURN\s", re.IGNORECASE)
_QUERY_BYTES = 2**20


def read_samples(
    samples: Any, snapshot: Snapshot, ask: Ask, **reading: Any
) -> Samples | SignatureSet:
    """``reading`` has the ``column``, ``layer`` and ``crs`` of a file or a frame."""
    if isinstance(samples, str) and _QUERY.search(samples):
        samples = _ids_by_class(ask(samples).to_pydict(), reading["column"], "the query")
    elif isinstance(samples, str | PathLike):
        if holds_signatures(Path(samples)):
            return read_signatures(Path(samples))
        if Path(samples).suffix.lower() == ".cypher":
            table = ask(read_text(Path(samples), limit_bytes=_QUERY_BYTES))
            samples = _ids_by_class(table.to_pydict(), reading["column"], "the query")
    elif _is_table_of_ids(samples):
        samples = _ids_by_class(samples.to_dict("list"), reading["column"], "the table")
    if isinstance(samples, Mapping):
        ids = {name: _region_ids(members, ask) for name, members in samples.items()}
        return Samples.of_ids(ids, snapshot.manifest.regions)
    return Samples.of_reference(open_reference(samples, snapshot.grid, **reading), snapshot)


def samples_to_fit(samples: Any, snapshot: Snapshot, ask: Ask, **reading: Any) -> Samples:
    found = read_samples(samples, snapshot, ask, **reading)
    if not isinstance(found, Samples):
        raise InputError("Signatures hold no samples to fit. Give points or polygons.")
    return found


def _region_ids(members: Any, ask: Ask) -> Iterable[Any]:
    if isinstance(members, str) and _QUERY.search(members):
        return _ids(ask(members).to_pydict(), "the query")
    if hasattr(members, "columns"):
        return _ids(members.to_dict("list"), "the table")
    return members if isinstance(members, Iterable) and not isinstance(members, str) else [members]


def _is_table_of_ids(samples: Any) -> bool:
    """A plain data frame with ids and no coordinates."""
    names = [str(name) for name in getattr(samples, "columns", ())]
    return "id" in names and not place_columns(names)


def _ids(columns: Mapping[str, list[Any]], source: str) -> list[Any]:
    names = [name for name in columns if name == "id" or name.endswith(".id")]
    if len(names) != 1:
        raise InputError(f"There should be one column id in {source}, as from RETURN r.id AS id.")
    return columns[names[0]]


def _ids_by_class(
    columns: Mapping[str, list[Any]], column: str | None, source: str
) -> dict[Any, list[Any]]:
    ids: dict[Any, list[Any]] = {}
    regions = _ids(columns, source)
    labels = columns[class_column(columns, column, source)]
    for label, region in zip(labels, regions, strict=True):
        ids.setdefault(label, []).append(region)
    return ids
