"""Fitting rules to samples."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from obia.api.project import Project
from obia.arguments import File, checked
from obia.errors import InputError
from obia.model.nodes import check_name

if TYPE_CHECKING:
    from obia.results import Result


@checked
def fit(
    samples: Mapping[Any, Any],
    folder: File,
    *,
    scheme: str | None = None,
    column: str | None = None,
    layer: str | None = None,
    crs: str | Any = None,
) -> "Result":
    """Fit tables of soft tests to samples, and write them as rule files. No project changes.

    Parameters
    ----------
    samples
        For each project or project folder, its samples in any form that :meth:`Project.train`
        takes, but for signatures. A class such as ``trees|bare`` means any of those.
    folder
        Where the rule files go. None is replaced.
    scheme
        cover adjusts the first project's own tables, and is the default if the samples name only
        cover classes. Any other name, by default fitted, makes rules for classes of your own.
    column
        The column that holds the class, if it cannot be found.
    layer
        The layer to read, if the file has several; FILE:LAYER says the same.
    crs
        The labels' CRS, such as EPSG:32633, if it is not the file's, the scene's or degrees.

    Returns
    -------
    Result
        The tests that were fitted, and the share of each class that is right on samples left out.
        ``files`` lists what was written, for the ``rules`` of :func:`obia.map`.

    Examples
    --------
    >>> samples = {
    ...     "lake": "MATCH (r:Region {cover: 'water'}) RETURN r.id",
    ...     "wood": "MATCH (r:Region {cover: 'trees'}) RETURN r.id ORDER BY r.pixels DESC LIMIT 9",
    ... }
    >>> result = obia.fit({"out": samples}, "my_rules", scheme="land")
    >>> sorted(obia.list_rules("my_rules").target)
    ['lake', 'wood']
    """
    from obia.api.refitting import as_cover
    from obia.project.destination import filling
    from obia.rules.language.packs import write_rules
    from obia.rules.ruleset import describe_rule
    from obia.training.fitting.pack import Source, fit_pack
    from obia.training.sources import samples_to_fit

    if not samples:
        raise InputError("Give at least one project with its samples.")
    with ExitStack() as stack:
        draft, sources = stack.enter_context(filling(Path(folder), None)), []
        for given, labels in samples.items():
            project = given if isinstance(given, Project) else stack.enter_context(Project(given))
            snapshot = stack.enter_context(project._handle.reading())
            ask = partial(project._handle.ask, snapshot)
            found = samples_to_fit(labels, snapshot, ask, column=column, layer=layer, crs=crs)
            sources.append(Source(snapshot, ask, found))
        if scheme in (None, "cover"):
            renamed = as_cover([source.samples for source in sources], insist=scheme == "cover")
            scheme = "cover" if renamed else "fitted"
            sources = [
                s._replace(samples=n) for s, n in zip(sources, renamed, strict=False)
            ] or sources
        rules, result = fit_pack(sources, check_name(scheme or ""))
        if earlier := next(Path(folder, rules[0].name).parent.glob("*.cypher"), None):
            raise InputError(
                f"{earlier} already exists, and would mix with this fit. Give a new folder."
            )
        write_rules(map(describe_rule, rules), draft)
    result["notes"].append(
        f"To use them: obia rules OUT {folder}, or obia map ... --rules {folder}"
    )
    result["files"] = [str(Path(folder, f"{rule.name}.cypher")) for rule in rules]
    return result
