"""Fixtures, and the closing line of a test run."""
import pathlib
import tempfile

import pytest

pytest.register_assert_rewrite("support")

from support.browser import Browser  # noqa: E402
from support.certificates import make_certificate  # noqa: E402
from support.gateway import SHARED, Gateway  # noqa: E402
from support.host import Host  # noqa: E402
from support.trial import shared_gateway, trial  # noqa: E402, F401


@pytest.fixture
def folder():
    """Not pytest's own, whose path can be too long for a socket."""
    with tempfile.TemporaryDirectory(prefix="gate5250-") as name:
        yield pathlib.Path(name)


@pytest.fixture
def gateway(folder):
    running = Gateway(folder)
    yield running
    running.stop()


@pytest.fixture
def browser():
    running = Browser()
    yield running
    faults = running.faults()
    running.driver.quit()
    assert faults == []


@pytest.fixture
def host():
    running = Host()
    yield running
    running.close()


@pytest.fixture
def second_gateway(folder):
    running = Gateway(folder / "second")
    yield running
    running.stop()


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return make_certificate(tmp_path_factory.mktemp("tls"))


@pytest.fixture(scope="session")
def other_certificate(tmp_path_factory):
    return make_certificate(tmp_path_factory.mktemp("tls"), "other")


@pytest.fixture
def traces():
    if not (SHARED / "traces").is_dir():
        pytest.skip("the captures of real IBM i hosts are not at ../shared/traces")
    return SHARED / "traces"


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        count = {
            kind: len(reporter.stats.get(kind, ()))
            for kind in ("passed", "failed", "error", "skipped")
        }
        print(
            f"{count['passed']} passed, {count['failed'] + count['error']} failed, "
            f"{count['skipped']} skipped"
        )
