"""A real Neo4j server for tests: ``from neo4j_fixtures import neo4j_url, neo4j_run``.

The server is the one in NEO4J_URI, or else the one that ``make neo4j-start`` runs, or else one
started for the session. Others may share it, so tests name their scenes with ``scene_name``.
"""

import atexit
import functools
import importlib.util
import os
import uuid
from contextlib import closing
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".neo4j"

_spec = importlib.util.spec_from_file_location("neo4j_server", ROOT / "scripts/neo4j_server.py")
neo4j_server = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(neo4j_server)

VERSION = os.environ.get("NEO4J_VERSION") or neo4j_server.VERSION
QUICK_JAVA = (
    # The optimising compiler costs a short-lived server more time than it saves. Without it, the
    # cache of code shrinks to less than the planner needs, and methods are compiled over and over.
    "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m "
    "-XX:+UseSerialGC -XX:InitialRAMPercentage=10 -XX:MetaspaceSize=256m "
    "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote "
    # Only Linux knows the last.
    "-XX:+IgnoreUnrecognizedVMOptions -XX:+UseTransparentHugePages"
)


def unavailable(reason):
    """Skip the test, or fail it where everything has to run."""
    if os.environ.get("CI") == "true" or os.environ.get("OBIA_REQUIRE_ALL") == "1":
        pytest.fail(f"Neo4j is required here: {reason}", pytrace=False)
    pytest.skip(f"no Neo4j: {reason}")


@functools.cache
def _login():
    """The server's variables, or why there is none. Each module has its own copy of a fixture."""
    if os.environ.get("NEO4J_URI"):
        return {name: value for name, value in os.environ.items() if name.startswith("NEO4J_")}
    if neo4j_server.running(HOME):
        return neo4j_server.read_env(HOME)
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("JAVA_TOOL_OPTIONS", QUICK_JAVA)
            login = neo4j_server.start(HOME, version=VERSION, port=0)
    except neo4j_server.ServerError as error:
        return str(error)
    atexit.register(neo4j_server.stop, HOME)
    return login


@pytest.fixture(scope="module")
def neo4j_url():
    """The server's URL, with its login in the environment."""
    login = _login()
    if isinstance(login, str):
        unavailable(login)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in login.items():
            patch.setenv(name, value)
        yield login["NEO4J_URI"]


def login():
    return os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ["NEO4J_PASSWORD"]


@pytest.fixture(scope="module")
def neo4j_run(neo4j_url):
    """``neo4j_run(cypher, **parameters)`` gives rows as dicts, straight from the driver."""
    import neo4j

    options = {"notifications_min_severity": "OFF", "telemetry_disabled": True}
    with neo4j.GraphDatabase.driver(neo4j_url, auth=login(), **options) as driver:

        def run(cypher, **parameters):
            with driver.session() as session:
                return [dict(record) for record in session.run(cypher, parameters)]

        yield run


@pytest.fixture(scope="module")
def scene_name(neo4j_url):
    """``scene_name()`` gives a name that no one else uses; its scene is dropped afterwards."""
    from graphstore.server import Neo4jStore

    names = []

    def name(stem="test"):
        names.append(f"{stem}-{uuid.uuid4().hex[:8]}")
        return names[-1]

    yield name
    for used in names:
        with closing(Neo4jStore(used, neo4j_url)) as store:
            store.drop()
