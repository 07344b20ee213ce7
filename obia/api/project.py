"""The object that stands for a project folder. Its methods are functions of a handle."""

import functools
import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, Concatenate, Self

from obia.api import (
    assessing,
    correcting,
    display,
    exporting,
    layers,
    learning,
    neo4j,
    properties,
    queries,
    rule_changes,
    rules,
    serving,
)
from obia.api.handle import Handle
from obia.arguments import File, Parameters, Returned, checked
from obia.project import transaction


def _method(
    function: Callable[Concatenate[Handle, Parameters], Returned],
) -> Callable[Concatenate["Project", Parameters], Returned]:
    call, signature = checked(function), inspect.signature(function)

    @functools.wraps(function)
    def method(self: "Project", /, *arguments: Any, **keywords: Any) -> Returned:
        return call(self._handle, *arguments, **keywords)

    own = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    shown = signature.replace(parameters=[own, *list(signature.parameters.values())[1:]])
    vars(method)["__signature__"] = shown
    return method


class Project:
    """A mapped scene. Get one from :func:`obia.map` or :func:`obia.open`.

    Threads may share it: queries run side by side, and changes take turns. A forked child can query
    it too. A change that fails leaves the folder as it was. As a context manager, it closes itself.

    Parameters
    ----------
    path
        The project folder.

    Attributes
    ----------
    path
        That folder, as an absolute ``pathlib.Path``.

    Examples
    --------
    >>> obia.Project("out").path.name
    'out'
    """

    @checked
    def __init__(self, path: File) -> None:
        self._handle = Handle(Path(path))
        #: The project folder.
        self.path = self._handle.path

    def __repr__(self) -> str:
        return f"obia.open({str(self.path)!r})"

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return type(self), (self.path,)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def manifest(self) -> dict[str, Any]:
        """The contents of ``project.json``, in the present format. Changing this copy does nothing.

        Examples
        --------
        >>> project.manifest["pack"]
        'satellite'
        >>> project.manifest["segmentation"]["scale"]
        20.0
        """
        with transaction.reading(self.path) as manifest:
            return json.loads(manifest.text())

    @property
    def name(self) -> str:
        """The scene's name, which every node has as its ``scene``.

        Examples
        --------
        >>> project.name
        'scene'
        """
        with transaction.reading(self.path) as manifest:
            return manifest.scene

    def close(self) -> None:
        """Release the database. The next query opens it again.

        Examples
        --------
        >>> project.close()
        """
        self._handle.close()

    query = _method(queries.query)
    query_arrow = _method(queries.query_arrow)
    explain = _method(queries.explain)
    ambiguous = _method(queries.ambiguous)
    schema = _method(rules.project_schema)
    list_rules = _method(rules.project_rules)
    show_rule = _method(rules.show_rule)
    check_rules = _method(rules.check_against)
    copy_rules = _method(rules.copy_from)
    rules = _method(rule_changes.run_rules)
    set_property = _method(properties.set_property)
    add_layer = _method(layers.add_layer)
    remove_layer = _method(layers.remove_layer)
    summary = _method(layers.summary)
    correct = _method(correcting.correct)
    corrections = _method(correcting.corrections)
    cluster = _method(learning.cluster)
    train = _method(learning.train)
    suggest_samples = _method(learning.suggest_samples)
    assess = _method(assessing.assess)
    draw_sample = _method(assessing.draw_sample)
    export = _method(exporting.export)
    from_to = _method(exporting.from_to)
    to_networkx = _method(exporting.to_networkx)
    plot = _method(display.plot)
    explore = _method(display.explore)
    serve = _method(serving.serve)
    _repr_html_ = _method(display.summary)
    push = _method(neo4j.push)
    write_import_files = _method(neo4j.write_import_files)
    drop = _method(neo4j.drop_project)


# Pickles and help know a method by these.
for _name, _member in vars(Project).items():
    if hasattr(_member, "__signature__"):
        _member.__name__, _member.__qualname__ = _name, f"Project.{_name}"
        _member.__module__ = __name__


def open(path: File) -> Project:
    """Open a project folder, which needs nothing of its source scene.

    Parameters
    ----------
    path
        The folder that :func:`obia.map` or :func:`obia.change` wrote.

    Returns
    -------
    Project
        Each of its calls sees the folder as it then is, whoever changed it last.

    Examples
    --------
    >>> with obia.open("out") as project:
    ...     lakes = project.query("MATCH (f:Feature {kind: 'lake'}) RETURN f.id, f.area_m2")
    """
    return Project(path)
