"""Follows a daemon through upgrades, after which it is no longer this process's child."""
import contextlib
import os
import pathlib
import signal

from .gateway import eventually


def is_alive(pid):
    try:
        return "State:\tZ" not in pathlib.Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


@contextlib.contextmanager
def hung(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


class Front:
    """Stands in for the Popen of a Gateway. Signals go to the newest process."""

    def __init__(self, gateway):
        self.gateway, self.first = gateway, gateway.process
        self.stderr, self.pids = self.first.stderr, [self.first.pid]

    @property
    def pid(self):
        return self.pids[-1]

    def send_signal(self, number):
        if is_alive(self.pid):
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def wait(self, patience):
        """A later process's exit status cannot be had, so its log is searched instead."""
        eventually(lambda: not any(map(is_alive, self.pids)), patience)
        self.gateway.reader.join(patience)
        log = "".join(self.gateway.log)
        assert "Sanitizer" not in log and "runtime error" not in log, log
        status = self.first.wait(patience)
        return 0 if status == -signal.SIGKILL else status


def follow(gateway, pid):
    """Returns the process that was the newest before."""
    if not isinstance(gateway.process, Front):
        gateway.process = Front(gateway)
    gateway.process.pids.append(pid)
    return gateway.process.pids[-2]


def upgrade(gateway):
    """Returns the process that has been replaced."""
    return follow(gateway, gateway.post("/v1/upgrade")["pid"])
