"""The management port: QWSRTVOI, the job list, and who may ask."""
import http.client
import os
import pwd
import socket
import ssl
import struct

import pytest

from support.dds import field, record, text
from support.gateway import TOKEN, digest, failure, run

SCREEN = (
    record("HEAD"),
    text(1, 2, "Head"),
    text(2, 2, "-"),
    record("BODY", "OVERLAY"),
    field("A", "5A B", 5, 2),
)
BINARY = {"Accept": "application/octet-stream"}


def names(*each):
    return b"".join(name.ljust(10).encode("cp037") for name in each)


@pytest.fixture
def session(gateway):
    operators = {
        "plain": "",
        "quser": "",
        "devices": "special_authority = *JOBCTL\ndevices = DOCK* OTHER",
        "files": "special_authority = *JOBCTL\nfiles = test/OTH* DEMO/*\nallow = screens",
        "watcher": "special_authority = *JOBCTL\nfiles = TEST/*\ndevices = QPADEV*",
    }
    gateway.start(
        extra="\n".join(
            f"[operator {name}]\ntoken_sha256 = {digest(name)}\n{rest}"
            for name, rest in operators.items()
        )
    )
    started = gateway.session(*SCREEN)
    started.write("HEAD")
    started.exfmt("BODY")
    return started


def test_both_formats_as_json(session):
    common = {"file": "SCREEN", "library": "TEST", "source": "application"}
    rest = {"type": "", "window_start_column": 0, "window_end_column": 0}
    assert session.output("OINF0100") == {**common, "record": "BODY"}
    assert session.output() == {
        **common,
        "records": [
            {"name": "HEAD", "start_row": 1, "end_row": 2, **rest},
            {"name": "BODY", "start_row": 5, "end_row": 5, **rest},
        ],
    }


@pytest.mark.parametrize(
    "format, body",
    [
        ("OINF0100", names("SCREEN", "TEST", "BODY")),
        (
            "OINF0200",
            struct.pack(">3i", 40, 2, 36)
            + names("SCREEN", "TEST")
            + names("HEAD", "")
            + struct.pack(">4i", 1, 2, 0, 0)
            + names("BODY", "")
            + struct.pack(">4i", 5, 5, 0, 0),
        ),
    ],
    ids=["OINF0100", "OINF0200"],
)
def test_receivers_of_every_length_byte_for_byte(gateway, session, format, body):
    available = 8 + len(body)
    for length in range(8, available + 3):
        returned = min(length, available)
        assert (
            gateway.get(
                "/v1/qwsrtvoi", headers=BINARY, job=session.job, format=format, length=length
            )
            == (struct.pack(">2i", returned, available) + body)[:returned]
        )


def test_a_window_and_a_subfile_byte_for_byte(gateway):
    session = gateway.session(
        record("S", "SFL"),
        text(3, 2, "row"),
        record(
            "C",
            "SFLCTL(S)",
            "SFLSIZ(3)",
            "SFLPAG(2)",
            "SFLINZ",
            "SFLDSP",
            "SFLDSPCTL",
            "WINDOW(4 20 9 30)",
        ),
        text(1, 2, "x"),
    )
    session.write("C")
    assert gateway.get("/v1/qwsrtvoi", headers=BINARY, job=session.job, format="OINF0200")[40:] == (
        names("C", "*WINDOW")
        + struct.pack(">4i", 4, 14, 20, 53)
        + names("S", "*SFL")
        + struct.pack(">4i", 7, 8, 0, 0)
        + names("C", "*SFLCTL")
        + struct.pack(">4i", 5, 5, 0, 0)
    )


def test_at_most_25_records_are_listed(gateway):
    session = gateway.session(
        "     A" + " " * 38 + "DSPSIZ(*DS4)",
        *(record(f"R{row}", "OVERLAY") + "\n" + text(row, 2, "x") for row in range(1, 28)),
        type="IBM-3477-FC",
    )
    for row in range(1, 28):
        session.write(f"R{row}")
    assert session.names() == [f"R{row}" for row in range(1, 26)]
    assert (
        len(gateway.get("/v1/qwsrtvoi", headers=BINARY, job=session.job, format="OINF0200"))
        == 40 + 25 * 36
    )


def test_no_active_file_gives_blanks(gateway):
    session = gateway.session(*SCREEN)
    assert gateway.get("/v1/qwsrtvoi", headers=BINARY, job=session.job, format="OINF0100")[
        8:
    ] == names("", "", "")


def test_the_internal_id_and_the_documented_errors(gateway, session):
    def ask(**parameters):
        return failure(
            gateway.try_get(
                "/v1/qwsrtvoi", **{"job": session.job, "format": "OINF0100", **parameters}
            )
        )

    id = session.application.greeting["id"]
    assert (
        gateway.get("/v1/qwsrtvoi", job="*INT", internal_id=id, format="OINF0100")["record"]
        == "BODY"
    )
    assert ask(format="OINF0300") == ask(format="oinf0100") == (400, "CPF3C21")
    assert ask(length=7) == ask(length=-1) == ask(length="x") == (400, "CPF3C24")
    assert ask(job="*INT", internal_id=id[:-1] + "9") == ask(job="*INT") == (404, "CPF3C51")
    assert (
        ask(job="000002/QUSER/QPADEV0001") == ask(job="000001/OTHER/QPADEV0001") == (404, "CPF3C53")
    )
    for job in ("", "QPADEV0001", "1/QUSER/X", "000001/QUSER", "000001/QUSER/A/B", "000001//X"):
        assert ask(job=job) == (400, "CPF3C58")
    assert ask(internal_id=id) == (400, "CPF3C59") and ask(job="*") == (409, "CPF919F")
    gateway.post("/v1/end", job=session.job)
    assert ask() == (404, "CPF3C55") and ask(job="*INT", internal_id=id) == (404, "CPF3C52")
    session.terminal.wait(lambda: "operator has ended" in session.terminal.text)


@pytest.mark.parametrize(
    "token, outcome, listed",
    [
        ("plain", (403, "CPF3C57"), []),
        ("quser", 200, ["SCREEN"]),
        ("devices", (403, "CPF2207"), []),
        ("files", (403, "CPF2207"), [""]),
        ("watcher", 200, ["SCREEN"]),
    ],
)
def test_job_device_and_file_authority(gateway, session, token, outcome, listed):
    result = gateway.try_get("/v1/qwsrtvoi", token, job=session.job, format="OINF0100")
    assert (200 if result[0] == 200 else failure(result)) == outcome
    assert [job["file"] for job in gateway.jobs(token=token)] == listed
    assert len(gateway.jobs(token=token, record="BODY")) == (outcome == 200)


def test_screens_and_control_must_be_allowed(gateway, session):
    assert failure(gateway.try_get("/v1/screen", "watcher", job=session.job)) == (403, "GWY0202")
    for path in ("/v1/qwssprst", "/v1/message", "/v1/end"):
        assert failure(gateway.try_post(path, "files", job=session.job)) == (403, "GWY0202")
    session.suspend()
    assert failure(gateway.try_get("/v1/screen", "files", job=session.job)) == (403, "CPF2207")


def test_only_liveness_needs_no_token(gateway, session):
    assert gateway.get("/healthz", token=None) == {"status": "ok"}
    for token in (None, "wrong", digest(TOKEN)):
        assert failure(gateway.try_get("/v1/jobs", token)) == (401, "GWY0201")


def test_the_job_list_and_its_filters(gateway, session):
    gateway.session(devices=["DOCK"])
    job = gateway.jobs()[0]
    assert {
        name: job[name]
        for name in ("job", "user", "device", "status", "service", "library", "file", "record")
    } == {
        "job": "000001/QUSER/QPADEV0001",
        "user": "QUSER",
        "device": "QPADEV0001",
        "status": "DSPW",
        "service": "main",
        "library": "TEST",
        "file": "SCREEN",
        "record": "BODY",
    }
    assert job["address"] == "%s:%d" % session.terminal.socket.getsockname()
    for filters, count in [
        ({"user": "quser"}, 2),
        ({"user": "X"}, 0),
        ({"device": "dock"}, 1),
        ({"status": "RUN"}, 1),
        ({"file": "TEST/SCREEN"}, 1),
        ({"record": "HEAD"}, 1),
        ({"record": "HEAD", "device": "DOCK"}, 0),
    ]:
        assert len(gateway.jobs(**filters)) == count


def test_the_screen(session):
    session.terminal.fill(5, 2, "AB")
    session.answer()
    shown = session.screen()
    assert [
        (run["row"], run["column"], run["attribute"], run["text"]) for run in shown.pop("runs")
    ][-1] == (5, 2, 0x24, "AB")
    assert shown == {
        "locked": True,
        "uncertain": False,
        "rows": 24,
        "columns": 80,
        "cursor": {"row": 5, "column": 2},
        "lines": session.terminal.lines,
        "fields": [
            {
                "row": 5,
                "column": 2,
                "length": 5,
                "protected": False,
                "modified": True,
                "hidden": False,
                "text": "AB",
            }
        ],
    }


def test_bad_requests(gateway, session):
    assert failure(gateway.try_get("/v1/jbos")) == (404, "GWY0002")
    assert (
        failure(gateway.request("PATCH", "/v1/jobs"))
        == failure(gateway.try_get("/v1/end"))
        == (405, "GWY0203")
    )
    for path in ("/v1/jobs?usr=X", "/v1/jobs?user", "/v1/jobs?user=%00", "/v1/jobs?%ff=1"):
        assert failure(gateway.request("GET", path)) == (400, "GWY0001")
    for body in ("", "{", "[]"):
        assert failure(gateway.request("POST", "/v1/end", body)) == (400, "GWY0001")
    for members in (
        {},
        {"function": "2"},
        {"function": "0", "screen_image": "2"},
        {"function": "1"},
    ):
        assert failure(gateway.try_post("/v1/qwssprst", job=session.job, **members)) == (
            400,
            "CPF4738",
        )
    for message in ("", 7, "x" * 1001):
        assert failure(gateway.try_post("/v1/message", job=session.job, text=message)) == (
            400,
            "GWY0001",
        )
    assert gateway.request("POST", "/v1/end", headers={"Content-Length": "70000"})[0] == 413
    assert gateway.jobs()[0]["status"] == "DSPW"


def test_endless_input_during_a_reply_is_cut_off(gateway):
    with socket.create_connection(gateway.start().address("management"), 20) as connection:
        request = f"GET /v1/events HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\r\n\r\n"
        connection.sendall(request.encode())
        with pytest.raises(ConnectionError):
            for _ in range(1000):
                connection.sendall(b"0" * 65536)
    assert gateway.jobs() == []


def test_the_socket_knows_its_callers(gateway):
    me = pwd.getpwuid(os.getuid()).pw_name
    gateway.start(
        extra=f"[operator me]\nunix_user = {me}\n[operator other]\nunix_user = nobody"
    ).session()
    path = gateway.folder / "socket"
    assert ("QPADEV0001" in run("gate5250", "jobs", "--socket", path).stdout) == (me == "root")
    if me != "root":
        return
    gateway.folder.chmod(0o755)
    for user, status in [("nobody", b" 403 "), ("daemon", b" 401 ")]:
        client = (
            "import socket, sys; s = socket.socket(socket.AF_UNIX); s.connect(sys.argv[1]); "
            "s.send(b'GET /v1/qwsrtvoi?job=000001/QUSER/QPADEV0001 HTTP/1.0\\r\\n\\r\\n'); "
            "print(s.recv(99))"
        )
        assert (
            status
            in run("/usr/bin/python3", "-c", client, path, user=user, cwd="/", text=False).stdout
        )


def test_tls_on_the_management_port(gateway, certificate):
    port = gateway.start(management=certificate[0]).address("management")[1]
    connection = http.client.HTTPSConnection(
        "localhost", port, context=ssl.create_default_context(cafile=certificate[1])
    )
    connection.request("GET", "/healthz")
    assert connection.getresponse().status == 200
    connection.close()
    with pytest.raises((OSError, http.client.HTTPException)):
        gateway.get("/healthz")
    trusting = ("--ca-file", certificate[1])
    assert (
        run("gate5250", "health", "--url", f"https://localhost:{port}", *trusting).stdout == "ok\n"
    )
    assert (
        "mismatch"
        in run("gate5250", "health", "--url", f"https://127.0.0.1:{port}", *trusting).stderr
    )
    assert "self-signed" in run("gate5250", "health", "--url", f"https://localhost:{port}").stderr
