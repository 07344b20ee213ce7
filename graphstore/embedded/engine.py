"""DuckDB, shut off from files and the network, running what the compiler made."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import duckdb
import numpy as np
import pyarrow as pa

from graphstore.columns import integers
from graphstore.embedded.compiler import Compiled
from graphstore.embedded.frames import Shared
from graphstore.embedded.jobs import Job
from graphstore.embedded.search import Search, run_search
from graphstore.embedded.supply import Supply, as_numpy
from graphstore.embedded.values import FAILURE
from graphstore.errors import CypherError, DamagedTableError, TooLargeError

_BATCH_ROWS = 65_536
_SETTINGS: dict[str, Any] = {
    # One thread a query adds floats in the same order on every run, and leaves none to be lost in
    # a fork. Queries run side by side instead.
    "threads": 1,
    "async_threads": 0,
    "order_by_non_integer_literal": True,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
}
# The rest cost more time than they save here. One does harm: with no statistics of Arrow tables,
# join_order would join two nodes on `cover` before it followed the edge between them.
_OPTIMIZERS = {"expression_rewriter", "filter_pushdown", "in_clause", "deliminator", "top_n"}
_OPTIMIZERS |= {"unused_columns", "column_lifetime", "limit_pushdown", "materialized_cte"}
_OPTIMIZERS |= {"build_side_probe_side", "join_filter_pushdown"}
# Only once the folder to spill to has been named.
_LOCK = "SET enable_external_access = false; SET lock_configuration = true"
_DAMAGED = re.compile(r"DamagedTableError: (.+?) is damaged \((.*)")
_FAILED = re.compile(rf"{FAILURE}(\d+):(.*)")


class _Database(NamedTuple):
    connection: Any
    #: DuckDB makes this folder if it has to spill.
    folder: Path


class Engine:
    """Databases in memory, opened when needed, which spill to folders in ``scratch``.

    A query has one to itself, so no other sways what it spills, and thus the order of its rows.
    """

    #: The optimizers to turn off. Asking DuckDB for their names takes as long as a small query.
    _unwanted: ClassVar[str | None] = None

    def __init__(self, memory_bytes: int, scratch: Path | None) -> None:
        self._memory_bytes, self._scratch = memory_bytes, scratch
        self._idle: list[_Database] = []

    def close(self) -> None:
        """A query that is still running keeps its database until it ends."""
        idle, self._idle = self._idle, []
        for database in idle:
            _close(database)

    def _open(self) -> _Database:
        with suppress(IndexError):
            return self._idle.pop()
        folder = Path(self._scratch or tempfile.gettempdir(), f"spill-{uuid.uuid4().hex}")
        limits = {"memory_limit": f"{self._memory_bytes}B", "temp_directory": os.fspath(folder)}
        connection = duckdb.connect(config=limits | _SETTINGS)
        if Engine._unwanted is None:
            known = connection.execute("SELECT name FROM duckdb_optimizers()").fetchall()
            Engine._unwanted = ",".join(name for (name,) in known if name not in _OPTIMIZERS)
        connection.execute(f"SET disabled_optimizers = '{Engine._unwanted}'; {_LOCK}")
        return _Database(connection, folder)

    def run(self, compiled: Compiled, supply: Supply, job: Job, mode: str = "") -> pa.Table:
        """The columns of the SQL; or with the ``mode`` EXPLAIN or PROFILE, the text of its plan."""
        plan = compiled.plan
        # A search needs its rows now, so whatever is shared is then stored and not left to a WITH.
        stepwise = mode != "EXPLAIN" and any(isinstance(stage, Search) for stage in plan.stages)
        shared = []
        with self._session(job) as connection:

            def fetch(sql: str) -> pa.Table:
                job.check()
                bound = {name: value for name, value in plan.bound.items() if f"${name}" in sql}
                if sql.startswith("CREATE"):
                    return connection.execute(sql, bound)
                reader = connection.sql(sql, params=bound or None).to_arrow_reader(_BATCH_ROWS)
                batches = []
                for batch in reader:
                    job.charge(batch.get_total_buffer_size())
                    batches.append(batch)
                return pa.Table.from_batches(batches, reader.schema)

            for table, aliases in plan.tables.read.items():
                connection.register(f"t{table}", supply.table(plan.tables.parts[table], aliases))
            for stage in plan.stages:
                if isinstance(stage, Shared) and stepwise:
                    fetch(f"CREATE TEMP TABLE {stage.name} AS {stage.sql}")
                elif isinstance(stage, Shared):
                    shared.append(f"{stage.name} AS MATERIALIZED ({stage.sql})")
                else:
                    for name, found in _searched(stage, fetch if stepwise else None, job):
                        connection.register(name, found)
            sql = f"WITH {', '.join(shared)} {compiled.sql}" if shared else compiled.sql
            return fetch({"": "", "EXPLAIN": "EXPLAIN ", "PROFILE": "EXPLAIN ANALYZE "}[mode] + sql)

    @contextmanager
    def _session(self, job: Job) -> Iterator[Any]:
        idle, database, is_sound = self._idle, self._open(), True
        connection = database.connection.cursor()

        def interrupt() -> None:
            with suppress(duckdb.Error):
                connection.interrupt()

        job.interrupt = interrupt
        try:
            yield connection
        except DamagedTableError:
            raise
        except (duckdb.Error, OSError, pa.ArrowException) as error:
            is_sound = not re.search("INTERNAL|FATAL", str(error))
            job.check()
            if table := _DAMAGED.search(str(error)):  # It was met while DuckDB read a stream.
                raise DamagedTableError(*table.groups()) from None
            raise self._explained(str(error)) from None
        finally:
            job.interrupt = None
            connection.close()
            if is_sound and idle is self._idle and not database.folder.exists():
                idle.append(database)
            else:
                _close(database)

    def _explained(self, message: str) -> CypherError:
        if failed := _FAILED.search(message.partition("\n")[0]):
            return CypherError(failed[2], int(failed[1]) or None)
        if "Out of Memory" in message:
            return TooLargeError(self._memory_bytes)
        if re.search("Overflow|out of range for the destination", message):
            return CypherError("A whole number does not fit in 64 bits. Multiply by 1.0 first.")
        cause = message.partition("\n")[0][:200]
        return CypherError(f"The embedded engine cannot run this query. DuckDB says: {cause}")


def _searched(
    search: Search, fetch: Callable[[str], pa.Table] | None, job: Job
) -> Iterator[tuple[str, pa.Table]]:
    """The tables that a search makes, by name. With no way to fetch its input, they are empty."""
    found = [np.zeros(0, np.int64)] * 7, [np.zeros(0, np.int64)] * 3
    if fetch:
        steps, seeds = (
            [*map(as_numpy, fetch(sql).columns)] for sql in (search.steps, search.seeds)
        )
        found = run_search(search, steps, seeds, job.charge)
    for name, columns in zip((search.paths, search.members), found, strict=True):
        if name:
            yield name, pa.table({f"p{n}": integers(column) for n, column in enumerate(columns)})


def _close(database: _Database) -> None:
    database.connection.close()
    shutil.rmtree(database.folder, ignore_errors=True)
