"""Values of the user's own, for queries and rules to use."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pyarrow as pa

from graphstore.results import plain_type
from obia.api.handle import Handle
from obia.errors import InputError
from obia.model.manifest import Declared
from obia.model.nodes import check_name, is_feature_measure


def set_property(
    handle: Handle,
    name: str,
    values: Mapping[Any, Any] | Any,
    *,
    label: str = "Region",
    unit: str = "",
    meaning: str = "",
) -> None:
    """Store a computed value, such as a centrality, and run the rules that read it again.

    If rules later change the patches, roads or features that hold such values, the values are set
    aside as a file.

    Parameters
    ----------
    name
        The property: a new one, or one that this call set before.
    values
        A dict or a pandas Series from node ids to numbers, booleans or text. Other nodes get null.
    label
        Whose ids they are, such as Region, Patch or Feature.
    unit, meaning
        What :meth:`schema` says of the property.

    Examples
    --------
    >>> woods = project.to_networkx("MATCH (r:Region {cover: 'trees'}) RETURN r")
    >>> project.set_property("wooded_neighbours", dict(woods.degree))
    >>> alone = project.query("MATCH (r:Region) WHERE r.wooded_neighbours = 0 RETURN r.id")
    """
    from obia.pipeline.run import update
    from obia.pipeline.steps import changes_to

    given = _by_id(values, label)
    with handle.drafting(up_to_date=False) as draft:
        graph, manifest = draft.graph, draft.manifest
        if label not in graph.labels:
            raise InputError(f"There are no {label} nodes: use {', '.join(graph.labels)}.")
        own = manifest.properties.setdefault(label, [])
        taken = {other.lower(): other for other in graph.schema(label).names}
        if check_name(name) not in own and (twin := taken.get(name.lower())):
            used = {*own, *manifest.written.get(label, ())}
            if label != "Feature" or twin in used or not is_feature_measure(twin):
                raise InputError(f"{label} already has a property {name}. Choose another name.")
            graph.drop_properties(label, [twin])
        ids = graph.column(label, "id").to_pylist()
        if stray := given.keys() - ids:
            raise InputError(f"{min(stray)} is not the id of a {label}.")
        graph.set_property(label, name, _column([given.get(i) for i in ids], name))
        own[:] = sorted({*own, name})
        if unit or meaning:
            manifest.declared.setdefault(label, {})[name] = Declared(unit, meaning, "set_property")
        update(draft, changes_to(label, [name]))


def _by_id(values: Any, label: str) -> dict[int, Any]:
    """A key may also be as ``to_networkx`` names a node of a graph with several labels."""
    if not hasattr(values, "items") or hasattr(values, "columns"):
        raise InputError(
            f"values should be a dict or a pandas Series by id, not {type(values).__name__}."
        )
    found: dict[int, Any] = {}
    for key, value in values.items():
        text = str(key).removeprefix(f"{label}:")
        if not text.isdecimal():
            raise InputError(f"{key!r} is not the id of a {label}.")
        if int(text) in found:
            raise InputError(f"{label} {text} is given more than once. Give each id one value.")
        found[int(text)] = value
    return found


def _column(values: list[Any], name: str) -> pa.Array:
    with suppress(pa.ArrowException, OverflowError, UnicodeError):
        column = pa.array(values, from_pandas=True)  # NaN becomes null.
        if (kind := plain_type(column.type)) in (pa.bool_(), pa.int64(), pa.float64(), pa.string()):
            return column.cast(kind)
    raise InputError(f"The values of {name} should be all numbers, all booleans or all text.")
