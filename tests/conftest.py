import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep a file's tests in one process, and all that use Neo4j in the one that starts it."""
    with_server = {
        item.path
        for item in items
        if "neo4j_url" in item.fixturenames or item.path.parent.name == "store"
    }
    for item in items:
        group = "neo4j" if item.path in with_server else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real scenes and products, which is not part of the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("OBIA_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("no folder of real scenes: set OBIA_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def demo_project(tmp_path_factory):
    """The folder of the shipped scene, mapped with no options. Copy it before changing it."""
    import obia
    from obia.sample import RALEIGH

    return obia.map(RALEIGH, tmp_path_factory.mktemp("demo") / "out").path


@pytest.fixture(scope="session")
def _stripes_project(tmp_path_factory):
    from stripes import write_stripes

    import obia

    folder = tmp_path_factory.mktemp("stripes")
    scene = write_stripes(folder / "stripes.tif")
    return obia.map(scene, folder / "out", gain=1, offset=0, smoothing="off", only_rules=True).path


@pytest.fixture
def stripes(_stripes_project, tmp_path):
    """A project of six regions in a row and no rules, free to change."""
    import obia

    with obia.open(shutil.copytree(_stripes_project, tmp_path / "out")) as project:
        yield project


@pytest.fixture(scope="session")
def changed_project(tmp_path_factory):
    """The folder of a project of the drawn pair, which lies beside it. Copy it before a change."""
    from two_dates import write_pair

    import obia

    folder = tmp_path_factory.mktemp("two_dates")
    return obia.change(*write_pair(folder), folder / "out").path
