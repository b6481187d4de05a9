import pytest

from tests.console.conftest import browser, visit
from tests.support.mail_server import MailServer

__all__ = ["browser", "visit"]


@pytest.fixture
def smtp(tmp_path):
    (server := MailServer(tmp_path)).start()
    yield server
    server.stop()
