from contextlib import closing

import pytest
from neo4j_fixtures import neo4j_run, neo4j_url, scene_name  # noqa: F401
from small_graph import small_graph

from graphstore import load
from graphstore.embedded import EmbeddedStore
from obia.model.style import style_of
from obia.project.engines import open_server


def _loaded(request, engine):
    if engine == "neo4j":
        name = request.getfixturevalue("scene_name")()
        store = open_server(name, request.getfixturevalue("neo4j_url"), None)
    else:
        store = EmbeddedStore("small", style=style_of())
    with closing(store):
        load(store, small_graph(), "first")
        yield store


@pytest.fixture(scope="module", params=["embedded", "neo4j"])
def store(request):
    """The small graph on each engine, for reading."""
    yield from _loaded(request, request.param)


@pytest.fixture(params=["embedded", "neo4j"])
def own_store(request):
    """The small graph on each engine, free to change."""
    yield from _loaded(request, request.param)


@pytest.fixture(scope="module")
def embedded(request):
    yield from _loaded(request, "embedded")


@pytest.fixture(scope="module")
def server(request):
    yield from _loaded(request, "neo4j")
