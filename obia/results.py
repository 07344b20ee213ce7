"""What clustering, training and assessment report: plain data that can draw itself."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

Table = dict[str, Any]


class Result(dict[str, Any]):
    """What assessing, clustering, training, fitting and comparing scales report.

    It is a dict of plain JSON values, which prints as tables. It has a ``title``, ``notes``,
    ``tables`` and ``images``, and each call adds its own figures by name.
    """

    def table(self, title: str) -> "pd.DataFrame":
        """Give one of the tables. Its numbers are rounded for reading.

        Parameters
        ----------
        title
            The first words of its title, in any case.

        Returns
        -------
        pandas.DataFrame
            The first whose title starts so. If there is none, a ``KeyError`` lists the titles.

        Examples
        --------
        >>> obia.scales("scene.tif", [10, 20, 40]).table("scores").scale.tolist()
        ['10', '20', '40']
        """
        for found in self["tables"]:
            if found["title"].casefold().startswith(title.casefold()):
                return _frame(found)
        raise KeyError(f"No table {title!r}: there are {[t['title'] for t in self['tables']]}.")

    def __repr__(self) -> str:
        tables = (f"{t['title']}\n{_frame(t).to_string(index=False)}" for t in self["tables"])
        return "\n\n".join([self["title"], *tables, *self["notes"]])

    def _repr_html_(self) -> str:
        notes = (f"<p>{escape(note)}</p>" for note in self["notes"])
        tables = (
            f"<h4>{escape(t['title'])}</h4>{_frame(t).to_html(index=False, na_rep='')}"
            for t in self["tables"]
        )
        return "".join([f"<h3>{escape(self['title'])}</h3>", *notes, *tables])


def table(title: str, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> Table:
    """A table for people to read, so its numbers are rounded."""
    cells = [[_rounded(plain(value)) for value in row] for row in rows]
    return {"title": title, "columns": list(columns), "rows": cells}


def plain(value: Any) -> Any:
    """A number or an array as JSON can hold it: what is not finite becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("s") else "s")


def _rounded(value: Any) -> Any:
    return round(value, 3 if abs(value) < 100 else 1) if isinstance(value, float) else value


def _frame(found: Table) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(found["rows"], columns=found["columns"])
