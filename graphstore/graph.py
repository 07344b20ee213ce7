"""The record of a graph: Arrow tables in memory, or Parquet files read when asked for."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from operator import call
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from graphstore.errors import GraphStoreError
from graphstore.rows import Rows, Source, opened, parquet_writer, schema_without
from graphstore.spill import Held, hold, read

_PAIRS = b"graphstore.pairs"


class EdgeKey(NamedTuple):
    """The relationships of one type that lead from one label to another.

    Parameters
    ----------
    type
        The relationships' type.
    source, target
        The labels of the nodes at their start and at their end.

    Examples
    --------
    >>> graph.count(EdgeKey("ROAD", "Town", "Town"))
    2
    """

    type: str
    source: str
    target: str


class Graph:
    """Node tables by label, and edge tables by :class:`EdgeKey`.

    A node table has an int64 ``id``, ascending. An edge table has int64 ``source`` and ``target``.
    Other columns are properties. Files are streamed, so a graph may be larger than memory.

    Attributes
    ----------
    spill
        None, or a folder in which large tables and properties wait on disk, from when it is set.

    Examples
    --------
    >>> Graph().labels
    []
    """

    def __init__(self) -> None:
        self._nodes: dict[str, Rows] = {}
        self._added: dict[str, dict[str, Held]] = {}
        self._edges: dict[EdgeKey, Rows] = {}
        self._schemas: dict[str, pa.Schema] = {}
        #: A folder in which large tables and properties wait on disk, from when it is set.
        self.spill: Path | None = None

    @property
    def labels(self) -> list[str]:
        """The labels of its node tables.

        Examples
        --------
        >>> graph.labels
        ['Town']
        """
        return list(self._nodes)

    @property
    def edge_keys(self) -> list[EdgeKey]:
        """The keys of its edge tables.

        Examples
        --------
        >>> graph.edge_keys
        [EdgeKey(type='ROAD', source='Town', target='Town')]
        """
        return list(self._edges)

    def put_nodes(self, label: str, source: Source) -> None:
        """Add or replace a label's nodes. Their edges go with the old ones.

        Parameters
        ----------
        label
            The nodes' label.
        source
            An Arrow table, or the ``pathlib.Path`` of a Parquet file, with ``id`` ascending.

        Examples
        --------
        >>> graph.put_nodes("Lake", pa.table({"id": [1], "depth_m": [8.0]}))
        >>> graph.labels
        ['Town', 'Lake']
        """
        self._nodes[label] = Rows.of(source, self.spill)
        self._added[label], self._schemas[label] = {}, self._nodes[label].schema
        self._drop_edges(label)

    def drop_nodes(self, label: str) -> None:
        """Remove a label's nodes, and their edges.

        Parameters
        ----------
        label
            One that the graph lacks is ignored.

        Examples
        --------
        >>> graph.drop_nodes("Town")
        >>> graph.edge_keys
        []
        """
        self._nodes.pop(label, None)
        self._added.pop(label, None)
        self._schemas.pop(label, None)
        self._drop_edges(label)

    def _drop_edges(self, label: str) -> None:
        self._edges = {key: rows for key, rows in self._edges.items() if label not in key[1:]}

    def put_edges(self, key: EdgeKey, source: Source) -> None:
        """Add or replace some edges.

        Parameters
        ----------
        key
            Their type, and the labels at their ends.
        source
            An Arrow table, or the ``pathlib.Path`` of a Parquet file, whose columns ``source`` and
            ``target`` hold node ids.

        Examples
        --------
        >>> rails = EdgeKey("RAIL", "Town", "Town")
        >>> graph.put_edges(rails, pa.table({"source": [1], "target": [3]}))
        >>> graph.count(rails)
        1
        """
        self._edges[key] = Rows.of(source, self.spill)

    def share(self, other: Graph, part: str | EdgeKey) -> None:
        """Put another graph's nodes or edges, as they now are, into this one. Nothing is read.

        Parameters
        ----------
        other
            The graph that has them.
        part
            A label or an :class:`EdgeKey`. A label's old edges go with its old nodes.

        Examples
        --------
        >>> towns = Graph()
        >>> towns.share(graph, "Town")
        >>> towns.count("Town"), towns.edge_keys
        (3, [])
        """
        if isinstance(part, EdgeKey):
            self._edges[part] = other._edges[part]
        else:
            self._drop_edges(part)
            self._nodes[part], self._added[part] = other._nodes[part], dict(other._added[part])
            self._schemas[part] = other._schemas[part]

    def share_properties(self, other: Graph, label: str, names: Sequence[str]) -> None:
        """Make some properties what they now are in another graph.

        Parameters
        ----------
        other
            A graph with the same nodes of this label.
        label
            The nodes' label.
        names
            The properties. One that ``other`` lacks is dropped.

        Examples
        --------
        >>> towns = Graph()
        >>> towns.put_nodes("Town", graph.table("Town", ["id"]))
        >>> towns.share_properties(graph, "Town", ["people"])
        >>> towns.schema("Town").names
        ['id', 'people']
        """
        self.drop_properties(label, names)
        for name in names:
            if name in other._added[label]:
                self._add(label, name, other._added[label][name])
            elif name in other._nodes[label].schema.names:
                self.set_property(label, name, other.column(label, name))

    def set_property(self, label: str, name: str, values: pa.Array | pa.ChunkedArray) -> None:
        """Add or replace a property of a label's nodes.

        Parameters
        ----------
        label, name
            The nodes' label, and the property.
        values
            An Arrow array with one value a node, in the order of ``id``.

        Examples
        --------
        >>> graph.set_property("Town", "is_port", pa.array([False, False, True]))
        >>> graph.schema("Town").names
        ['id', 'people', 'is_port']
        """
        self._nodes[label] = self._nodes[label].without([name])
        self._add(label, name, hold(pa.table([values], [name]), self.spill))

    def _add(self, label: str, name: str, held: Held) -> None:
        schema, field = self._schemas[label], held.schema.field(0)
        if name in self._added[label]:
            self._schemas[label] = schema.set(schema.get_field_index(name), field)
        else:
            self._schemas[label] = schema_without(schema, [name]).append(field)
        self._added[label][name] = held

    def drop_properties(self, label: str, names: Sequence[str]) -> None:
        """Remove properties of a label's nodes.

        Parameters
        ----------
        label
            The nodes' label.
        names
            The properties. One that the nodes lack is ignored.

        Examples
        --------
        >>> graph.drop_properties("Town", ["people"])
        >>> graph.schema("Town").names
        ['id']
        """
        self._nodes[label] = self._nodes[label].without(names)
        self._added[label] = {n: v for n, v in self._added[label].items() if n not in names}
        self._schemas[label] = schema_without(self._schemas[label], names)

    def schema(self, part: str | EdgeKey) -> pa.Schema:
        """Describe a label's nodes, or some edges.

        Parameters
        ----------
        part
            A label or an :class:`EdgeKey`.

        Returns
        -------
        pyarrow.Schema
            The names and types of the columns.

        Examples
        --------
        >>> graph.schema(roads).names
        ['source', 'target', 'km']
        """
        if isinstance(part, EdgeKey):
            return self._edges[part].schema
        return self._schemas[part]

    def count(self, part: str | EdgeKey) -> int:
        """Count a label's nodes, or some edges, without reading them.

        Parameters
        ----------
        part
            A label or an :class:`EdgeKey`.

        Returns
        -------
        int
            The number of rows.

        Examples
        --------
        >>> graph.count("Town")
        3
        """
        return (self._edges[part] if isinstance(part, EdgeKey) else self._nodes[part]).length

    def batches(
        self, part: str | EdgeKey, columns: Sequence[str] | None = None
    ) -> Iterator[pa.Table]:
        """Stream a label's nodes, or some edges, a slice at a time.

        Parameters
        ----------
        part
            A label or an :class:`EdgeKey`.
        columns
            Those to read; by default, all.

        Returns
        -------
        iterator of pyarrow.Table
            The rows in order, at most 65,536 in each table.

        Examples
        --------
        >>> sum(batch["km"].to_numpy().sum().item() for batch in graph.batches(roads, ["km"]))
        16.5
        """
        names = list(self.schema(part).names if columns is None else columns)
        if isinstance(part, EdgeKey):
            yield from self._edges[part].batches(names)
            return
        added = {name: held for name, held in self._added[part].items() if name in names}
        start = 0
        for batch in self._nodes[part].batches([n for n in names if n not in added] or ["id"]):
            for name, held in added.items():
                batch = batch.append_column(name, read(held, [name], start, batch.num_rows)[0])
            start += batch.num_rows
            yield batch.select(names)

    def table(self, part: str | EdgeKey, columns: Sequence[str] | None = None) -> pa.Table:
        """Read a label's nodes, or some edges, whole.

        Parameters
        ----------
        part
            A label or an :class:`EdgeKey`.
        columns
            Those to read; by default, all. Name them to keep memory down.

        Returns
        -------
        pyarrow.Table
            A row for each node or edge.

        Examples
        --------
        >>> graph.table(roads, ["target", "km"]).to_pylist()
        [{'target': 2, 'km': 4.5}, {'target': 3, 'km': 12.0}]
        """
        names = list(self.schema(part).names if columns is None else columns)
        if isinstance(part, EdgeKey):
            return self._edges[part].table(names)
        added = {name: held for name, held in self._added[part].items() if name in names}
        own = [name for name in names if name not in added]
        table = self._nodes[part].table(own) if own or not added else None
        for name, held in added.items():
            column = read(held, [name])
            table = column if table is None else table.append_column(name, column[0])
        return cast(pa.Table, table).select(names)

    def where(
        self,
        part: str | EdgeKey,
        name: str,
        ids: Sequence[int] | NDArray[np.int64],
        columns: Sequence[str] | None = None,
    ) -> pa.Table:
        """Read the rows that have some ids. Of a Parquet file, little else is read.

        Parameters
        ----------
        part
            A label or an :class:`EdgeKey`.
        name
            The column to look in: ``id``, ``source`` or ``target``.
        ids
            The values to look for.
        columns
            Those to return; by default, all.

        Returns
        -------
        pyarrow.Table
            The rows that were found, in the table's order.

        Examples
        --------
        >>> graph.where(roads, "source", [2], ["target"]).to_pylist()
        [{'target': 3}]
        """
        ids, schema = np.sort(np.asarray(ids, np.int64)), self.schema(part)
        names = list(dict.fromkeys([name, *(schema.names if columns is None else columns)]))
        if not len(ids):
            batches: Iterable[pa.Table] = ()
        elif isinstance(part, str) and not self._added[part].keys().isdisjoint(names):
            batches = self.batches(part, names)
        else:
            rows = self._edges[part] if isinstance(part, EdgeKey) else self._nodes[part]
            batches = rows.near(name, ids[0], ids[-1]).batches(names)
        keyed = ((batch, batch[name].to_numpy()) for batch in batches)
        found = [
            b.filter(ids.take(np.searchsorted(ids, own), mode="clip") == own) for b, own in keyed
        ]
        table = pa.concat_tables(found or [schema.empty_table()])
        return table.select(schema.names if columns is None else list(columns))

    def column(self, label: str, name: str) -> pa.ChunkedArray:
        """Read one property of a label's nodes.

        Parameters
        ----------
        label, name
            The nodes' label, and the property.

        Returns
        -------
        pyarrow.ChunkedArray
            Its values, in the order of ``id``.

        Examples
        --------
        >>> graph.column("Town", "people").to_pylist()
        [900, 40, 7000]
        """
        if name in self._added[label]:
            return read(self._added[label][name], [name])[0]
        return self.table(label, [name])[name]

    def save(self, folder: str | Path, *, workers: int = 1) -> None:
        """Write ``LABEL.parquet`` for each label and ``TYPE.parquet`` for each edge type.

        Parameters
        ----------
        folder
            It is made if need be. One that this graph reads its own tables from is refused.
        workers
            How many files are written at once.

        Examples
        --------
        >>> graph.save("county")
        >>> Graph.open("county").count(roads)
        2
        """
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        for rows in (*self._nodes.values(), *self._edges.values()):
            if isinstance(rows.source, Path) and rows.source.resolve().parent == folder.resolve():
                raise GraphStoreError(f"The graph reads from {folder}. Save it to another folder.")
        files = [partial(self._save_nodes, folder / f"{n}.parquet", n) for n in self._nodes]
        for kind in dict.fromkeys(key.type for key in self._edges):
            keys = [key for key in self._edges if key.type == kind]
            files.append(partial(self._save_edges, folder / f"{kind}.parquet", keys))
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(call, files))

    def _save_nodes(self, path: Path, label: str) -> None:
        with parquet_writer(path, self.schema(label)) as writer:
            for batch in self.batches(label):
                writer.write_table(batch)

    def _save_edges(self, path: Path, keys: list[EdgeKey]) -> None:
        ends = pa.schema([("source_label", pa.string()), ("target_label", pa.string())])
        schema = pa.unify_schemas([*(self.schema(key) for key in keys), ends])
        pairs, groups = [], 0
        with parquet_writer(path, schema) as writer:
            for key in keys:
                first = groups
                for batch in self.batches(key):
                    for name, label in zip(ends.names, key[1:], strict=True):
                        batch = batch.append_column(name, pa.repeat(label, batch.num_rows))
                    whole = [schema.empty_table(), batch]
                    writer.write_table(pa.concat_tables(whole, promote_options="default"))
                    groups += 1
                pairs.append([key.source, key.target, first, groups, self.schema(key).names])
            # Which row groups hold which pair of labels, so that empty pairs survive too.
            writer.add_key_value_metadata({_PAIRS: json.dumps(pairs)})

    @classmethod
    def open(cls, folder: str | Path) -> Graph:
        """Open what :meth:`save` wrote, reading only the files' footers.

        Parameters
        ----------
        folder
            A folder of such files, as ``graph`` in a project is. They must stay while it is used.

        Returns
        -------
        Graph
            It has a table for each file. With no files, it is empty.

        Examples
        --------
        >>> mapped = Graph.open("out/graph")
        >>> borders = mapped.table(EdgeKey("TOUCHES", "Region", "Region"), ["source", "border_m"])
        """
        graph = cls()
        edges: dict[EdgeKey, Rows] = {}
        for path in sorted(Path(folder).glob("*.parquet")):
            with opened(path) as file:
                meta, schema = file.metadata, file.schema_arrow
                pairs = (meta.metadata or {}).get(_PAIRS)
                for source, target, first, last, names in json.loads(pairs or "[]"):
                    fields = pa.schema([schema.field(name) for name in names])
                    key = EdgeKey(path.stem, source, target)
                    length = sum(meta.row_group(group).num_rows for group in range(first, last))
                    edges[key] = Rows(path, fields, length, list(range(first, last)))
            if pairs is None:
                graph.put_nodes(path.stem, path)
        graph._edges = edges
        return graph
