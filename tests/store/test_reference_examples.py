"""The examples of the API reference that need a server, in the process that has one."""

import pytest
from test_docs import examples, map_part, run_example


@pytest.fixture(scope="module")
def mapped_part(tmp_path_factory, scene_name):
    return map_part(tmp_path_factory.mktemp("part"), name=scene_name(), only_rules=True)


@pytest.mark.parametrize("code", list(examples(of_neo4j=True)))
def test_an_example_gives_what_it_shows(code, mapped_part, monkeypatch):
    monkeypatch.chdir(mapped_part)
    run_example(code)
