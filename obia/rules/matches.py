"""A rule's result, checked and read as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from obia.grid import Floats
from obia.rules.language.rule import Rule


@dataclass(frozen=True)
class Matches:
    """The rows that a rule returned, over a label whose node ids are ``node_ids``."""

    rule: Rule
    table: pa.Table
    node_ids: NDArray[np.int64]

    def has(self, name: str) -> bool:
        return name in self.table.column_names

    def column(self, name: str) -> pa.ChunkedArray:
        if not self.has(name):
            returned = ", ".join(self.table.column_names)
            raise self._error(
                f'the rule must return a column "{name}" (... AS {name}), not only {returned}.'
            )
        return self.table[name]

    def numbers(self, name: str) -> Floats:
        """A numeric or boolean column, with NaN for null and for infinities."""
        column = self.column(name)
        numeric = (pa.types.is_integer, pa.types.is_floating, pa.types.is_boolean, pa.types.is_null)
        if not any(check(column.type) for check in numeric):
            raise self._error(f'the column "{name}" should hold numbers, not {column.type}.')
        values = column.cast(pa.float64(), safe=False).to_numpy()
        return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values

    def groups(self, name: str) -> dict[str, NDArray[np.bool_]]:
        """For each text in a column, in alphabetical order, the rows that hold it."""
        coded = self.column(name).cast(pa.string()).combine_chunks().dictionary_encode()
        codes = coded.indices.fill_null(-1).to_numpy()
        found = {text: codes == code for code, text in enumerate(coded.dictionary.to_pylist())}
        return dict(sorted(found.items()))

    def value(self, target: str) -> Floats:
        """The numbers for one of the names on the first line; a lone name may use ``value``."""
        lone = len(self.rule.targets) == 1 and (self.has("value") or not self.has(target))
        return self.numbers("value" if lone else target)

    def positions(self, name: str) -> NDArray[np.intp]:
        """Where each id in a column stands in the node table."""
        column, known = self.column(name), self.node_ids
        # Ids usually run without gaps, and then need no search.
        if column.type == pa.int64() and not column.null_count and len(column) and len(known):
            rows = column.to_numpy() - known[0]
            if known[-1] - known[0] == len(known) - 1 and 0 <= rows.min() <= rows.max() < len(
                known
            ):
                return rows
        ids = self.numbers(name)
        rows = np.searchsorted(self.node_ids, ids)
        stray = np.append(self.node_ids, [np.nan])[rows] != ids
        if stray.any():
            raise self._error(
                f'"{name}" holds {self.table[name][int(stray.argmax())].as_py()}, '
                f"which is not the id of a {self.rule.label}."
            )
        return rows

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        return self.positions("id")

    def mask(self) -> NDArray[np.bool_]:
        """For each node, whether it was returned."""
        matched = np.zeros(len(self.node_ids), bool)
        matched[self.rows] = True
        return matched

    def by_node(self, values: Floats, *, best: bool = False) -> Floats:
        """One value a node, NaN where none was returned.

        A node returned twice takes its greatest value if ``best``; otherwise the two must agree.
        """
        result = np.full(len(self.node_ids), np.nan)
        if self._has_no_repeats:
            result[self.rows] = values
            return result
        np.fmax.at(result, self.rows, values)
        differing = result[self.rows] > values
        if not best and differing.any():
            node = self.node_ids[self.rows[differing]].min()
            raise self._error(
                f"{self.rule.label} {node} gets several values. Aggregate them, as with sum."
            )
        return result

    @cached_property
    def _has_no_repeats(self) -> bool:
        return np.count_nonzero(self.mask()) == len(self.rows)

    def _error(self, message: str) -> Exception:
        return self.rule.error(message, self.rule.query.final_return.line)
