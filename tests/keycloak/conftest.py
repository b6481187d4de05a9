import pytest

from tests.console.conftest import browser
from tests.keycloak.server import running
from tests.people.conftest import smtp

__all__ = ["browser", "smtp"]


@pytest.fixture(scope="session")
def keycloak(tmp_path_factory):
    with running(tmp_path_factory.mktemp("keycloak")) as found:
        yield found
