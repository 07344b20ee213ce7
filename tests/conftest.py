import gc
import os
import shutil
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

#: The workers and the commands that they start share the cores, so idle threads must not spin.
SLEEPING_THREADS = {"OPENBLAS_THREAD_TIMEOUT": "4", "OMP_WAIT_POLICY": "passive"}
#: As in the command, glibc keeps freed memory, which spares the system clearing it again.
KEPT_MEMORY = {
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_ARENA_MAX": "1",
}
#: Groups that take about half a minute or more. They start first, so the workers end together.
LONGEST = [
    "neo4j",
    "test_docs",
    "test_notebooks",
    "test_page",
    "test_report",
    "test_cover",
    "test_change",
    "test_suburb",
    "test_transactions",
    "test_awkward",
    "test_corrections",
    "test_landscapes",
    "test_steps",
    "test_refit",
    "test_packs",
]


def pytest_configure(config):
    for name, value in (SLEEPING_THREADS | KEPT_MEMORY).items():
        os.environ.setdefault(name, value)
    # As in the command: the libraries make many objects and little garbage.
    gc.set_threshold(100_000)
    # Or xdist would hand out the groups by their number of tests, which leaves slow ones for last.
    config.option.loadscopereorder = False


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Keep a file's tests in one process, and all that use Neo4j in the one that starts it."""
    with_server = {
        item.path
        for item in items
        if "neo4j_url" in item.fixturenames or item.path.parent.name == "store"
    }
    groups = {item: "neo4j" if item.path in with_server else item.path.stem for item in items}
    for item, group in groups.items():
        item.add_marker(pytest.mark.xdist_group(group))
    if hasattr(config, "workerinput"):
        # Of the rest, the groups with few tests tend to be those that map whole scenes.
        places, sizes = {name: at for at, name in enumerate(LONGEST)}, Counter(groups.values())
        items.sort(key=lambda item: (places.get(groups[item], len(places)), sizes[groups[item]]))


def pytest_collection_finish():
    """The modules and the tests stay to the end, so no search for garbage need visit them."""
    gc.freeze()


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
