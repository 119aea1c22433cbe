"""The daemon as a whole: status, readiness and reload."""
import json
import re
import socket
import subprocess

import pytest

from support.gateway import BUILD, PATIENCE, ROOT, TOKEN, digest, eventually, failure

CLERK = f"[operator clerk]\ntoken_sha256 = {digest('clerk')}\nallow = control\n"


def readiness(gateway):
    return gateway.try_get("/readyz", token=None)[0]


def test_status_counts_jobs_and_names_listeners_and_limits(gateway):
    gateway.start(gateway="max_jobs = 8\nmax_connections_per_address = 5")
    gateway.session().message("Hello")
    gateway.session()
    status = gateway.get("/v1/status")
    assert {name: count for name, count in status["jobs"].items() if count} == {"RUN": 1, "MSGW": 1}
    assert status["services"] == [{"name": "main", "jobs": status["jobs"]}]
    assert [(each["pid"], each["jobs"]) for each in status["processes"]] == [
        (gateway.process.pid, 2)
    ]
    assert status["listeners"] == [
        dict(name="plain", address="%s:%d" % gateway.address(), tls=False, services=["main"])
    ]
    limits = {each["name"]: (each["used"], each["limit"]) for each in status["limits"]}
    assert limits["max_jobs"] == (2, 8) and limits["max_connections_per_address"] == (2, 5)
    assert status["last_reload"] is None and status["ready"]
    assert sum(minute["job_starts"] for minute in status["last_hour"]) == 2
    assert status["last_hour"][-1]["jobs"] == 2

    lines = [line.split() for line in gateway.command("status").stdout.splitlines()]
    assert "Jobs 2 (1 RUN, 1 MSGW)".split() in lines and ["max_jobs", "2", "8", "25"] in lines
    assert json.loads(gateway.command("status", "--json").stdout)["jobs"] == status["jobs"]


def test_status_tells_nothing_of_other_users_jobs(gateway):
    gateway.start(extra=CLERK).session()
    status = gateway.get("/v1/status", token="clerk")
    assert sum(status["jobs"].values()) == 0 and status["processes"][0]["jobs"] == 0
    assert not {"limits", "refusals", "last_hour", "last_reload"} & set(status)


def test_a_daemon_that_is_full_or_drains_is_not_ready(gateway):
    gateway.start(gateway="max_jobs = 2\ndrain_time = 1m").session()
    assert readiness(gateway) == 200
    second = gateway.session()
    assert readiness(gateway) == 503
    assert "max_jobs" in gateway.get("/v1/status")["not_ready_because"]
    gateway.post("/v1/end", job=second.job)
    assert readiness(gateway) == 200
    gateway.process.terminate()
    eventually(lambda: readiness(gateway) == 503)
    assert gateway.get("/healthz") == {"status": "ok"}
    assert failure(gateway.try_post("/v1/reload")) == (503, "GWY0212")


def test_reload_answers_when_the_new_settings_are_in_force(gateway):
    gateway.start().configure(extra=CLERK)
    assert gateway.command("reload").returncode == 0
    assert gateway.get("/v1/operator", token="clerk")["name"] == "CLERK"
    assert gateway.get("/v1/status")["last_reload"]["ok"]
    assert failure(gateway.try_post("/v1/reload", token="clerk")) == (403, "CPF3C57")
    assert gateway.request("POST", "/v1/reload")[0] == 200


def test_reload_prints_warnings_and_what_needs_a_restart(gateway):
    gateway.start().configure(
        gateway="print_directory = absent", extra="[history]\ndirectory = elsewhere"
    )
    path = gateway.folder / "gate5250.conf"
    path.write_text(re.sub(r"(\[management]\naddress = 127.0.0.1):0", r"\1:9", path.read_text()))
    result = gateway.command("reload")
    assert result.returncode == 0
    warnings = gateway.get("/v1/status")["last_reload"]["warnings"]
    for expected in ":3: cannot write to", "port's address and socket", "history's directory":
        (warning,) = [each for each in warnings if expected in each]
        assert f"gate5250: warning: {warning}\n" in result.stderr
        assert warning in gateway.command("status").stdout
    assert gateway.post("/v1/reload") == {"warnings": warnings}

    gateway.configure()
    assert gateway.command("reload").stderr == "" and gateway.post("/v1/reload") == {}


def test_reload_counts_the_warnings_that_it_cannot_list(gateway):
    sections = (f"[application a{n}]\ncommand = /absent\nsign_on = none\n" for n in range(400))
    gateway.start().configure(extra="".join(sections))
    *listed, last = gateway.post("/v1/reload")["warnings"]
    assert last == f"the log has {400 - len(listed)} more"


def test_reload_fails_with_the_reason(gateway):
    gateway.start().configure(gateway="max_job = 5\nccsid = x")
    result = gateway.command("reload")
    assert result.returncode == 1 and "all 2 faults" in result.stderr
    assert 'gate5250.conf:3: [gateway] has no key "max_job"' in result.stderr
    last = gateway.get("/v1/status")["last_reload"]
    assert not last["ok"] and len(last["faults"]) == 2 and ":4: ccsid" in last["faults"][1]
    assert "FAILED" in gateway.command("status").stdout
    gateway.wait_for_log(":4: ccsid")

    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        gateway.configure(extra=f"[listener second]\naddress = 127.0.0.1:{port}\nservice = main")
        assert "already in use" in gateway.command("reload").stderr


def test_the_units_reload_fails_for_a_faulty_file_and_signals_without_a_socket(gateway):
    def reload(**environment):
        return subprocess.run(["sh", "-c", script], env=environment, capture_output=True, text=True)

    gateway.start()
    unit = (ROOT / "systemd/gate5250.service.in").read_text()
    script = re.search(r"^ExecReload=\+/bin/sh -c '(.*)'$", unit, re.M)[1].replace("$$", "$")
    script = script.replace("@bindir@", str(BUILD)).replace("$MAINPID", str(gateway.process.pid))
    assert reload(GATE5250_SOCKET=str(gateway.folder / "absent")).returncode == 0
    gateway.wait_for_log("reloaded /")
    gateway.configure(gateway="max_job = 5")
    url = "http://%s:%d" % gateway.address("management")
    result = reload(GATE5250_URL=url, GATE5250_TOKEN=TOKEN)
    assert result.returncode == 1 and '"max_job"' in result.stderr


def test_systemd_is_told_why_a_reload_failed(gateway):
    if b"sd_notify" not in (BUILD / "gate5250d").read_bytes():
        pytest.skip("the daemon was built without libsystemd")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(gateway.folder / "notify"))
        systemd.settimeout(PATIENCE)
        gateway.start(env={"NOTIFY_SOCKET": systemd.getsockname()})
        gateway.reload("was not reloaded", gateway="max_job = 5")
        status = eventually(lambda: re.match(rb"STATUS=(.*)", systemd.recv(4096)))
        assert b"failed" in status[1] and b'"max_job"' in status[1]
