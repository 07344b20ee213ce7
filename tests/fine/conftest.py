import shutil

import pytest
import suburb

import obia


@pytest.fixture(scope="session")
def drawn():
    return suburb.paint()


@pytest.fixture(scope="session")
def ortho(drawn, tmp_path_factory):
    return drawn.write(tmp_path_factory.mktemp("ortho") / "ortho.tif")


@pytest.fixture(scope="session")
def mapped(ortho):
    """The folder of the drawn suburb, mapped with no options."""
    return obia.map(ortho, ortho.with_name("out")).path


@pytest.fixture
def project(mapped, tmp_path):
    with obia.open(shutil.copytree(mapped, tmp_path / "out")) as own:
        yield own
