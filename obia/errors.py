"""The errors and the warning that users meet. Each message names the cause and the cure."""

import warnings


class ObiaError(Exception):
    """The root of every error that a user's input or surroundings can cause.

    Examples
    --------
    >>> try:
    ...     project.query("MATCH (r:Region) DELETE r")
    ... except obia.ObiaError as error:
    ...     print(type(error).__name__)
    QueryError
    """


class InputError(ObiaError, ValueError):
    """A scene, file or option cannot be used."""


class RuleError(ObiaError, ValueError):
    """A rule file is malformed, refused or failed; the message gives its file and line."""


class QueryError(ObiaError, ValueError):
    """A Cypher query is malformed or refused, or ran out of time or memory."""


class StoreError(ObiaError, OSError):
    """The graph database cannot be reached or used."""


class ProjectError(ObiaError, OSError):
    """A project folder is missing, busy, damaged, of a later format, or cannot be written."""


class ObiaWarning(UserWarning):
    """The work went on, but the user should know something about the result."""


def missing_extra(extra: str, purpose: str, requirement: str) -> ObiaError:
    """The error for a feature whose optional dependency is not installed."""
    return ObiaError(
        f'{purpose} needs the "{extra}" extra. Install it with: pip install "{requirement}"'
    )


def damaged(path: object, cause: object) -> ProjectError:
    """The error for a project's file that is missing, unreadable or not its own."""
    cause = str(cause).strip().partition("\n")[0].rstrip(".")
    return ProjectError(f"{path} is damaged ({cause}). Restore it, or map the scene again.")


def silence(category: type[Warning], message: str = "") -> None:
    """Ignore a library's warning where this package's own call provokes it, and nowhere else.

    ``warnings.catch_warnings`` would swap the filters of every thread, and may put back the wrong
    ones. Call this before each use, since others may have changed the filters.
    """
    warnings.filterwarnings("ignore", message, category, module=r"obia\.")
