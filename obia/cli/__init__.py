"""The obia command: a few lines over the Python API for each subcommand."""

import atexit
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from obia.cli.process import spare_pandas, waste_less
from obia.errors import ObiaError

#: Each is the function ``command`` of the module of that name, imported only when it is run.
COMMANDS = {
    "demo": "Map the shipped scene and ask it a question.",
    "info": "Show what would be read from a scene, and how.",
    "map": "Turn a scene into a region graph and a land-cover map.",
    "change": "Find what changed between two dates.",
    "batch": "Map many scenes, into one Neo4j database if wanted.",
    "scales": "Compare segmentation scales on a scene, and suggest one.",
    "serve": "Open the workbench: query a project, see the answer, and fix the map.",
    "add": "Add your own raster or shapes to a project, as a layer.",
    "query": "Ask a project a question in Cypher.",
    "summary": "Give the area of each class, for each of your shapes.",
    "schema": "Show the graph's labels, relationships and properties.",
    "explain": "Say why a region has its class, or a feature exists.",
    "correct": "Set the cover at some places, or list or undo that.",
    "rules": "Run, list, check or copy rules.",
    "cluster": "Split classes into subclasses by clustering.",
    "train": "Learn your own classes from a few samples.",
    "fit": "Fit readable rules to your samples.",
    "assess": "Measure accuracy against reference labels.",
    "export": "Write a subgraph, vectors, a table or a raster.",
    "push": "Copy a project into Neo4j.",
    "drop": "Remove a scene from Neo4j.",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. A user's mistake gives one message and the status 1 or 2."""
    status = _run(arguments)
    jobs = sys.modules.get("graphstore.embedded.jobs")
    if arguments is None and jobs and jobs.any_still_stopping():
        # An orderly exit would wait for a query that has been stopped and does not yet know it.
        _leave(status)
    return status


def run() -> NoReturn:
    """The command as a process, which ends without taking every library apart."""
    status: list[int] = []
    # Registered first, so it is called after all the others.
    atexit.register(lambda: status and _leave(status[0]))
    status.append(main())
    sys.exit(status[0])


def _leave(status: int) -> NoReturn:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)


def _run(arguments: Sequence[str] | None) -> int:
    from obia.cli.console import note

    if arguments is None:
        waste_less()
        if sys.argv[1:2] in (["demo"], ["map"], ["change"]):
            spare_pandas()
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Piped CSV and JSON are UTF-8 in any locale; a terminal shows what it can.
            encoding = None if sys.stdout.isatty() else "utf-8"
            sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    log, handler = logging.getLogger("obia"), logging.StreamHandler()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        try:
            status = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
            sys.stdout.flush()
            return status
        except BrokenPipeError:
            # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        except (ObiaError, OSError) as error:
            note(f"error: {error}")
        except MemoryError:
            note("error: out of memory. Map a part with --bbox, or use fewer --workers.")
        except KeyboardInterrupt:
            note("interrupted")
            return 130
        finally:
            log.removeHandler(handler)
    return 1


def _dispatch(arguments: list[str]) -> int:
    from cyclopts import App, CycloptsError, Parameter

    import obia
    from obia.cli.console import note

    app = App(
        name="obia",
        help="Object-based image analysis on a graph database.",
        version=lambda: obia.__version__,
        default_parameter=Parameter(negative=()),
        help_format="plaintext",
        result_action="return_value",
    )
    for position, (name, summary) in enumerate(COMMANDS.items()):
        if arguments[:1] == [name]:
            app.command(import_module(f"obia.cli.{name}").command, name=name)
        elif arguments[:1] and arguments[0] in COMMANDS:
            continue
        else:
            app.command(App(name=name, help=summary, sort_key=position))
    try:
        return app(arguments, exit_on_error=False, print_error=False) or 0
    except CycloptsError as error:
        topic = f" {arguments[0]}" if arguments[0] in COMMANDS else ""
        note(f"error: {error} See: obia{topic} --help")
        return 2
