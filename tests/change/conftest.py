import pytest
from two_dates import write_pair

import obia


@pytest.fixture(scope="session")
def changed_project(tmp_path_factory):
    """The folder of a project of the drawn pair, which lies beside it. Copy it before a change."""
    folder = tmp_path_factory.mktemp("two_dates")
    return obia.change(*write_pair(folder), folder / "out").path
