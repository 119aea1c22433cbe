"""What is installed around the daemon: units, the journal, manual pages and completion."""
import re
import shutil
import socket
import subprocess

import pytest

from support.dds import record, text
from support.gateway import BUILD, ROOT, TOKEN, eventually
from support.terminal import PATIENCE, Terminal

needs_systemd = pytest.mark.skipif(
    not shutil.which("systemd-analyze"), reason="systemd is not installed"
)
ORDERS = BUILD / "examples/orders/orders"


@pytest.fixture
def units(folder):
    """With the programs of the build folder."""
    for unit in [*(BUILD / "systemd").glob("*.service"), *(ROOT / "systemd").glob("*.socket")]:
        content = re.sub(r"=\S+/gate5250d", f"={BUILD}/gate5250d", unit.read_text())
        (folder / unit.name).write_text(re.sub(r"=\S+/orders\n", f"={ORDERS}\n", content))
    return folder


@needs_systemd
def test_systemd_finds_no_fault_in_the_units(units):
    command = ["systemd-analyze", "verify", "--man=no", *units.glob("gate5250*")]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (len(command), result.returncode, result.stderr) == (7, 0, "")


@needs_systemd
@pytest.mark.parametrize("unit", ["gate5250.service", "gate5250-orders@.service"])
def test_a_services_exposure_is_2_or_less(units, unit):
    command = ["systemd-analyze", "security", "--offline=yes", "--threshold=20", units / unit]
    subprocess.run(command, check=True)


@needs_systemd
def test_an_application_behind_an_accepting_socket(gateway, folder):
    path = folder / "orders.sock"
    activator = subprocess.Popen(["systemd-socket-activate", "--accept", "-l", path, ORDERS])
    try:
        eventually(path.exists)
        gateway.start(
            gateway=f'library_path = "{ROOT}/examples/orders"',
            libraries="library_list = DEMO",
            application=f"connect = unix:{path}",
        )
        for _ in range(2):
            gateway.terminal().wait_for_read("Work with Orders")
        assert gateway.children() == []
    finally:
        activator.terminate()
        activator.wait(PATIENCE)


@pytest.mark.skipif(
    "HAVE_SYSTEMD 1" not in (BUILD / "config.h").read_text()
    or subprocess.run("unshare -rm mount -t tmpfs none /run", shell=True).returncode != 0,
    reason="needs libsystemd, and a mount namespace in which to stand in for the journal",
)
def test_the_journal_gets_job_user_and_device(gateway, folder):
    def entry_with(words):
        while words not in (entry := journal.recv(9999).decode()):
            pass
        return dict(line.split("=", 1) for line in entry.splitlines())

    script = """mount -t tmpfs none /run && mkdir -p /run/systemd/journal &&
        ln -s "$1/journal" /run/systemd/journal/socket && exec 2>"$1/log" &&
        JOURNAL_STREAM=$(stat -c %d:%i "$1/log") exec "$0" -c "$1/gate5250.conf" """
    gateway.configure()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as journal:
        journal.bind(str(folder / "journal"))
        journal.settimeout(PATIENCE)
        daemon = subprocess.Popen(
            ["unshare", "-rm", "sh", "-c", script, BUILD / "gate5250d", folder]
        )
        try:
            gateway.log.append(entry_with("listener plain")["MESSAGE"])
            terminal = Terminal(gateway.address(), devices=["DOCK1"])
            entry = entry_with("DOCK1")
            terminal.close()
        finally:
            journal.close()
            daemon.terminate()
            daemon.wait(PATIENCE)
    fields = [entry["GATE5250_" + name] for name in ("JOB", "USER", "DEVICE")]
    assert fields == ["000001/QUSER/DOCK1", "QUSER", "DOCK1"] and entry["PRIORITY"] == "6"


@pytest.mark.parametrize(
    "line, expected",
    [
        ("qws", ["qwsrtvoi", "qwsqryws", "qwssetws"]),
        ("user ", ["add", "passwd", "remove", "list"]),
        ("dds header --co", ["--cobol"]),
        ("jobs --status D", ["DSPW", "DSC"]),
        ("trace start D", ["D$HOME"]),
        ("dds check ", []),
    ],
)
def test_completion(gateway, line, expected):
    gateway.session(record("R"), text(1, 2, "Hi"), devices=["D$HOME"])
    script = """. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _gate5250 "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    words = [BUILD / "gate5250", *line.split(" ")]
    url = "http://%s:%d" % gateway.address("management")
    printed = subprocess.check_output(
        ["bash", "-c", script, ROOT / "etc/completion/gate5250", *words],
        text=True,
        env={"PATH": "/usr/bin:/bin", "GATE5250_URL": url, "GATE5250_TOKEN": TOKEN},
    )
    assert printed.split() == expected
