"""What each release offered is still there, and what its users stored still opens.

The lists and files in released/ come from builds of those releases, and never change. A later
release's lists have only what it added.
"""
import gzip
import re
import shutil
import subprocess

import pytest

from support.certificates import make_certificate
from support.dds import field, record
from support.gateway import BUILD, ROOT, run
from support.history import ended, found, screens, start
from support.sign_on import attempt

RELEASED = ROOT / "tests/released/0.1.0"
FORM = record("R"), field("A", "9A B", 2, 2)


def released(name):
    paths = sorted(RELEASED.parent.glob(f"*/{name}"))
    assert paths
    return [line for path in paths for line in path.read_text().splitlines()]


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_the_library_has_its_soname_and_symbols():
    library = BUILD / ".libs/libgate5250.so"
    if not library.exists():
        pytest.skip("this build has no shared library")
    assert "[libgate5250.so.0]" in output_of("readelf", "--dynamic", library)
    exported = output_of("nm", "--dynamic", "--defined-only", library).split()
    assert [name for name in released("symbols") if name not in exported] == []


def test_each_route_takes_its_parameters(gateway):
    """A parameter that no route has comes last, so the answer names it only if the rest passed."""
    gateway.start()
    for method, path, *names in map(str.split, released("routes")):
        parameters = dict.fromkeys([*names, "never_known"], "1")
        ask = gateway.try_get if method == "GET" else gateway.try_post
        status, answer = ask(path, **parameters)
        if path in ("/", "/console/", "/healthz", "/readyz"):
            assert status == 200
        else:
            assert status == 400 and '"never_known"' in answer["error"]["text"], (path, answer)


def test_a_job_has_its_members_and_the_metrics_their_names(gateway):
    session = gateway.session(*FORM)
    session.exfmt("R")
    assert set(released("job_members")) <= set(gateway.get("/v1/job", job=session.job))
    families = re.findall("# TYPE (.*)", gateway.get("/metrics").decode())
    assert set(released("metrics")) <= set(families)


def test_each_operation_is_known(gateway):
    application = gateway.session().application
    assert application.refused("never_known") == "GWY0002"
    for operation in released("operations"):
        assert application.refused(operation, never_known=1) == "GWY0001"


def test_each_command_is_known():
    for command in released("commands"):
        result = run("gate5250", *command.split(), "--help")
        assert result.returncode == 0 and f"gate5250 {command}" in result.stdout


def test_a_configuration_with_every_key_is_valid(folder):
    make_certificate(folder)
    (folder / "libraries/TEST").mkdir(parents=True)
    for path in RELEASED / "gate5250.conf", RELEASED / "users", ROOT / "etc/QDSIGNON.dspf":
        shutil.copy(path, folder)
    result = run("gate5250d", "--check", "-c", folder / "gate5250.conf")
    assert result.returncode == 0, result.stderr


def test_a_users_file_opens(gateway, folder):
    shutil.copy(RELEASED / "users", folder)
    terminal = gateway.start(sign_on="file").terminal()
    session = gateway.accept(attempt(terminal, "PICKER1", "first release"))
    assert session.job == "000001/PICKER1/QPADEV0001"


def test_a_trace_opens():
    screens = run("gate5250", "trace", "show", RELEASED / "job.trace").stdout.split("== record ")
    assert ["Pick list" in each for each in screens[1:]] == [True, True] and "PALLETS" in screens[2]
    orders = run("gate5250", "trace", "show", "--orders", RELEASED / "job.trace").stdout
    assert '3,2 "CARTONS"' in orders


def test_a_message_file_opens(gateway, folder):
    shutil.copy(RELEASED / "ORDERMSG.msgf", folder / "libraries/TEST")
    session = gateway.session(record("R"), field("A", "9A B", 2, 2, "ERRMSGID(ORD0006 ORDERMSG)"))
    session.write("R")
    session.exfmt("R")
    assert session.terminal.message == "The demo has room for no more orders."


def test_a_history_of_version_1_opens(gateway, folder):
    """Its daemon recorded two jobs. An operator ended the first, and then the daemon was killed."""
    packed = (RELEASED.parent / "0.2.0/history.db.gz").read_bytes()
    (folder / "history").mkdir(mode=0o700)
    (folder / "history/history.db").write_bytes(gzip.decompress(packed))
    start(gateway, history="keep = 100000d")
    first, second = "000001/QUSER/QPADEV0001", "000002/QUSER/DESK"
    jobs = {job["job"]: (job["record"], job["keys"]) for job in ended(gateway)}
    assert jobs == {first: ("ASK", 2), second: ("SHOW", 1)}
    assert [screen["record"] for screen in screens(gateway, first)] == ["ASK", "SHOW", "ASK"]
    assert "Paid to Müller" in screens(gateway, first)[1]["lines"][2]
    assert found(gateway, "inv404") == [(first, 0)]
    assert found(gateway, "still running") == [(second, 1)]
    assert int(gateway.session().job[:6]) > 2


@pytest.mark.parametrize(
    "members, shown",
    [
        ('"A":"far too long a value","A":"ok"', "ok"),
        ('"A":[1],"A":"ok"', "ok"),
        ('"A":-007', "-7"),
        ('"A":00', "0"),
        ('"A":-0', "0"),
        ('"A":-007.50', "-007.50"),
    ],
)
def test_odd_json_shows_as_it_did_in_the_first_release(gateway, members, shown):
    session = gateway.session(*FORM)
    request = f'{{"op":"write","file":"SCREEN","record":"R","fields":{{{members}}}}}\n'
    session.application.socket.sendall(request.encode())
    assert session.application.receive() == {"ok": True}
    session.read("R")
    assert session.terminal.lines[1].strip() == shown
