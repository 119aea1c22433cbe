"""Upgrades: the old process keeps its jobs, and from outside there is still one daemon."""
import http.client
import json
import os
import pathlib
import re
import select
import signal
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.certificates import client_context
from support.dds import field, record, text
from support.gateway import BUILD, TOKEN, digest, eventually, failure
from support.monitoring import Events, metrics
from support.sign_on import attempt
from support.terminal import PATIENCE, Terminal
from support.upgrading import follow, hung, is_alive, upgrade

SCREEN = (record("R"), text(1, 2, "Ticket"), field("A", "10A B", 2, 2))
RETURNS = "reconnect_grace = 1h\nreconnect_by = device_and_address"
CLERK = f"[operator QUSER]\ntoken_sha256 = {digest('clerk')}\n"


def connect(gateway, more=RETURNS):
    return f"connect = 127.0.0.1:{gateway.listener.getsockname()[1]}\n{more}"


def waiting(gateway, device, **options):
    session = gateway.session(*SCREEN, devices=[device] if device else [], **options)
    session.exfmt("R")
    return session


def works(session):
    session.terminal.fill(2, 2, "HELLO")
    assert session.answer()["fields"]["A"] == "HELLO"
    session.exfmt("R")


def come_back(gateway, session, device, **options):
    session.terminal = gateway.terminal(devices=[device], **options)
    session.terminal.wait_for_read("Ticket")


def processes(gateway):
    return [(each["pid"], each["jobs"]) for each in gateway.get("/v1/status")["processes"]]


def test_old_jobs_stay_listed_and_controllable(gateway):
    old = waiting(gateway, None)
    first = upgrade(gateway)
    new = waiting(gateway, None)
    assert [job["job"] for job in gateway.jobs()] == [
        "000001/QUSER/QPADEV0001",
        "000002/QUSER/QPADEV0002",
    ]
    assert [job["job"] for job in gateway.jobs(device="QPADEV0001")] == [old.job]
    assert failure(gateway.try_get("/v1/jobs", status="NONE"))[0] == 400
    assert processes(gateway) == [(gateway.process.pid, 1), (first, 1)]
    assert gateway.get("/v1/records")["records"][0]["jobs"] == 2
    assert old.names() == ["R"] and "Ticket" in old.screen()["lines"][0]
    old.restore(old.suspend())
    old.terminal.wait_for_read("Ticket")
    works(old)
    works(new)

    job_id = gateway.jobs()[0]["id"]
    assert gateway.get("/v1/job", job="*INT", internal_id=job_id)["job"] == old.job
    answer = gateway.post("/v1/end", user="QUSER")
    assert (len(answer["jobs"]), answer["done"], answer["refused"]) == (2, 2, 0)
    old.terminal.close()
    eventually(lambda: not is_alive(first))
    assert failure(gateway.try_get("/v1/job", job=old.job))[1] == "CPF3C55"
    assert failure(gateway.try_get("/v1/job", job="*INT", internal_id=job_id))[1] == "CPF3C52"


def test_the_command_and_the_signal(gateway):
    gateway.start()
    result = gateway.command("upgrade", "--json")
    first = follow(gateway, json.loads(result.stdout)["pid"])
    second = gateway.process.pid
    gateway.process.send_signal(signal.SIGUSR2)
    third = gateway.wait_for_log(rf"process (\d+) of release .* process {second} keeps")[1]
    follow(gateway, int(third))
    eventually(lambda: not is_alive(first) and not is_alive(second))
    assert (gateway.folder / "socket").exists()
    gateway.process.terminate()
    eventually(lambda: not (gateway.folder / "socket").exists())


def test_a_faulty_configuration_changes_nothing(gateway):
    session = waiting(gateway, "DOCK1")
    gateway.configure(gateway="colour = blue")
    result = gateway.command("upgrade")
    assert result.returncode != 0 and "gate5250.conf:3" in result.stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        gateway.configure(extra=f"[listener more]\naddress = 127.0.0.1:{port}\nservice = main")
        assert "cannot listen" in gateway.try_post("/v1/upgrade")[1]["error"]["text"]
    works(session)
    works(waiting(gateway, "DOCK2"))
    assert processes(gateway) == [(gateway.process.pid, 2)]
    assert (gateway.folder / "socket").exists()


@pytest.mark.parametrize(
    "script, reason",
    [
        (None, "No such file"),
        ("kill -KILL $$", "ended without a word"),
        ("""echo '{"op":"hello","link":2,"version":"9"}' >&3; exec sleep 60""", "only a restart"),
    ],
)
def test_a_program_that_cannot_take_over(gateway, script, reason):
    program = gateway.folder / "gate5250d"
    program.symlink_to(BUILD / "gate5250d")
    gateway.launch([program, "-c", gateway.configure()])
    program.unlink()
    if script:
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
    status, answer = gateway.try_post("/v1/upgrade")
    assert (status, answer["error"]["id"]) == (409, "GWY0221") and reason in answer["error"]["text"]
    works(waiting(gateway, "DOCK1"))


@pytest.mark.parametrize("secure", [False, True])
def test_a_terminal_returns_through_two_upgrades(gateway, certificate, secure):
    options = {"tls": client_context(certificate)} if secure else {}
    gateway.start(application=connect(gateway), listener=certificate[0] if secure else "")
    session = waiting(gateway, "DOCK1", **options)
    session.terminal.close()
    upgrade(gateway)
    come_back(gateway, session, "DOCK1", **options)
    second = upgrade(gateway)
    works(session)
    assert [(job["job"], job["tls"]) for job in gateway.jobs()] == [(session.job, secure)]
    come_back(gateway, session, "DOCK1", **options)
    works(session)
    for terminal in gateway.terminals[:-1]:
        terminal.close()
    eventually(lambda: not is_alive(second))
    works(session)


def test_devices_and_limits_count_old_jobs(gateway):
    gateway.start(gateway="max_jobs = 2")
    waiting(gateway, "DOCK1")
    upgrade(gateway)
    assert gateway.session(devices=["DOCK1", "DOCK2"]).job == "000002/QUSER/DOCK2"
    third = gateway.terminal()
    third.wait(lambda: "as many jobs" in third.text)
    third.close()
    eventually(lambda: metrics(gateway)["gate5250_connections"] == 2)
    assert gateway.try_get("/readyz")[0] == 503


@pytest.mark.parametrize("secure", [False, True])
def test_a_user_at_the_sign_on_screen_gets_a_job_in_the_new_process(gateway, certificate, secure):
    options = {"tls": client_context(certificate)} if secure else {}
    gateway.add_user("ANNA", "secret")
    gateway.start(
        sign_on="file",
        listener=certificate[0] if secure else "",
        extra="[sign_on]\nusers_file = users",
    )
    terminal = gateway.terminal(**options)
    terminal.wait_for_read("Password")
    upgrade(gateway)
    upgrade(gateway)
    other = gateway.terminal(**options)
    attempt(other, "ANNA", "secret")
    assert gateway.accept(other).job == "000001/ANNA/QPADEV0002"
    attempt(terminal, "ANNA", "secret")
    assert gateway.accept(terminal).job == "000002/ANNA/QPADEV0001"
    assert processes(gateway)[0] == (gateway.process.pid, 2)


def test_a_terminal_that_is_still_negotiating_gets_a_device_of_its_own(gateway):
    may_speak = threading.Event()

    class Slow(Terminal):
        def incoming(self):
            may_speak.wait(PATIENCE)
            yield from super().incoming()

    slow = gateway.terminal(kind=Slow)
    eventually(lambda: metrics(gateway)["gate5250_connections"] == 1)
    first = upgrade(gateway)
    assert gateway.session().job == "000001/QUSER/QPADEV0001"
    may_speak.set()
    assert gateway.accept(slow).job == "000002/QUSER/QPADEV0002"
    eventually(lambda: not is_alive(first))
    eventually(lambda: processes(gateway) == [(gateway.process.pid, 2)])


def test_a_user_is_warned_when_the_process_that_holds_the_tls_stops(gateway, certificate):
    tls = client_context(certificate)
    gateway.start(application=connect(gateway), listener=certificate[0], gateway="drain_time = 1h")
    session = waiting(gateway, "DOCK1", tls=tls)
    upgrade(gateway)
    come_back(gateway, session, "DOCK1", tls=tls)
    carrier = upgrade(gateway)
    os.kill(carrier, signal.SIGTERM)
    session.terminal.wait(lambda: "will be closed in 60 minutes" in session.terminal.text)
    os.kill(carrier, signal.SIGKILL)
    eventually(lambda: gateway.jobs(status="DSC"))


def test_a_hosts_figures_count_old_sessions(gateway, second_gateway):
    host = "host = %s:%d" % second_gateway.start().address()
    gateway.start(kind="relay", application=host)
    second_gateway.accept(gateway.terminal())
    upgrade(gateway)
    second_gateway.accept(gateway.terminal())
    for _ in range(2):
        (figures,) = gateway.get("/v1/status")["hosts"]
        assert (figures["sessions"], figures["connections"]) == (2, 2)


def test_signing_on_leads_back_to_an_old_job_and_lockouts_carry_over(gateway):
    gateway.add_user("ANNA", "secret")
    gateway.add_user("BERT", "secret")
    gateway.start(
        sign_on="file",
        application=connect(gateway, "reconnect_grace = 1h"),
        extra="[sign_on]\nusers_file = users\nattempts = 1",
    )
    terminal, guesser, early = gateway.terminal(), gateway.terminal(), gateway.terminal()
    attempt(terminal, "ANNA", "secret")
    session = gateway.accept(terminal)
    gateway.add("SCREEN", *SCREEN)
    session.application.call("open", file="SCREEN")
    session.exfmt("R")
    attempt(guesser, "BERT", "guess")
    gateway.wait_for_log("BERT is locked out")
    early.wait_for_read("Password")
    upgrade(gateway)
    attempt(early, "BERT", "secret")
    early.wait(lambda: "too many failed" in early.text)
    terminal.close()
    eventually(lambda: gateway.jobs(status="DSC"))
    session.terminal = gateway.terminal()
    attempt(session.terminal, "ANNA", "secret")
    session.terminal.wait_for_read("Ticket")
    works(session)


def test_todays_operators_judge_old_jobs(gateway):
    gateway.start(extra=CLERK + "allow = screens")
    old, neighbour = waiting(gateway, "DOCK1"), gateway.session(devices=["DOCK2"])
    kept = http.client.HTTPConnection(*gateway.address("management"), timeout=PATIENCE)
    kept.request("GET", "/v1/jobs", headers={"Authorization": "Bearer clerk"})
    assert len(json.load(kept.getresponse())["jobs"]) == 2
    gateway.configure(extra=CLERK + "devices = DOCK2 DOCK3")
    upgrade(gateway)
    new = gateway.session(devices=["DOCK3"])
    kept.request("GET", "/v1/jobs", headers={"Authorization": "Bearer clerk"})
    response = kept.getresponse()
    assert [job["device"] for job in json.load(response)["jobs"]] == ["DOCK2", "DOCK3"]
    assert response.getheader("Connection") == "close"
    kept.close()
    assert failure(gateway.try_get("/v1/job", token="clerk", job=old.job))[1] == "CPF2207"
    assert failure(gateway.try_get("/v1/screen", token="clerk", job=neighbour.job))[1] == "GWY0202"
    for asker in (neighbour, new):
        assert asker.application.refused("qwsrtvoi", job=old.job, format="OINF0100") == "CPF2207"
        assert asker.application.refused("qwsqryws", device="DOCK1") == "CPF2207"


def test_applications_ask_about_each_other_across_processes(gateway):
    gateway.start()
    old, old_asker = waiting(gateway, "DOCK1"), gateway.session()
    upgrade(gateway)
    new, new_asker = waiting(gateway, "DOCK2"), gateway.session()
    for asker in (old_asker.application, new_asker.application):
        for other in (old, new):
            answer = asker.call("qwsrtvoi", job=other.job, format="OINF0200")
            assert answer == {"ok": True, **other.output()} and other.names() == ["R"]
        assert asker.refused("qwsrtvoi", job="000099/A/B", format="OINF0100") == "CPF3C53"


def test_events_go_on_and_counters_never_fall_back(gateway):
    old = waiting(gateway, "DOCK1")
    before = Events(gateway, type="start,end")
    first = upgrade(gateway)
    assert before.next() is None
    new = waiting(gateway, "DOCK2")
    works(old)
    figures = metrics(gateway)
    displays = next(name for name in figures if name.startswith("gate5250_record_displays_total"))
    assert figures["gate5250_job_starts_total"] == 2 and figures[displays] == 3
    assert figures["gate5250_jobs{service=main,status=DSPW}"] == 2
    old.terminal.close()
    eventually(lambda: not is_alive(first))
    after = Events(gateway, after=before.last_id, type="start,end")
    seen = [after.next() for _ in range(2)]
    assert [(each["type"], each["job"]) for each in seen] == [("start", new.job), ("end", old.job)]
    figures = metrics(gateway)
    assert figures["gate5250_job_starts_total"] == 2 and figures[displays] == 3
    assert figures["gate5250_job_ends_total{reason=terminal_lost}"] == 1


def test_the_watch_command_goes_on(gateway):
    session = waiting(gateway, "DOCK1")
    command = [BUILD / "gate5250", "watch", "--json"]
    port = {"GATE5250_URL": "http://%s:%d" % gateway.address("management"), "GATE5250_TOKEN": TOKEN}
    with subprocess.Popen(command, env=port, stdout=subprocess.PIPE, bufsize=0) as watcher:
        try:
            while not select.select([watcher.stdout], [], [], 0.1)[0]:
                session.restore(session.suspend())
            upgrade(gateway)
            gateway.post("/v1/end", job=session.job)
            assert any(json.loads(line)["type"] == "end" for line in watcher.stdout)
        finally:
            watcher.kill()


@pytest.mark.parametrize("history", ["", "[history]\ndirectory = history"])
def test_the_history_covers_old_jobs(gateway, history):
    gateway.start(extra=history)
    earlier, later = waiting(gateway, "DOCK1"), waiting(gateway, "DOCK2")
    gateway.post("/v1/end", job=earlier.job)
    first = upgrade(gateway)
    upgrade(gateway)
    gateway.post("/v1/end", job=later.job)
    for terminal in gateway.terminals:
        terminal.close()
    eventually(lambda: not is_alive(first))
    eventually(lambda: len(gateway.get("/v1/ended_jobs")["jobs"]) == 2)
    assert [job["job"] for job in gateway.get("/v1/ended_jobs")["jobs"]] == [later.job, earlier.job]


def test_a_stopped_process_delays_only_its_own_jobs_and_its_death_costs_only_those(gateway):
    old = waiting(gateway, "DOCK1")
    first = upgrade(gateway)
    new = waiting(gateway, "DOCK2")
    events = Events(gateway, type="end")
    os.kill(first, signal.SIGSTOP)
    try:
        pending = http.client.HTTPConnection(*gateway.address("management"), timeout=PATIENCE)
        pending.request("GET", "/v1/jobs", headers={"Authorization": f"Bearer {TOKEN}"})
        works(new)
        assert failure(gateway.try_get("/v1/job", job=old.job)) == (504, "GWY0222")
        answer = json.load(pending.getresponse())
        pending.close()
        assert len(answer["jobs"]) == 1 and answer["missing_processes"] == [first]
    finally:
        os.kill(first, signal.SIGKILL)
    assert events.next()["job"] == old.job
    assert [job["job"] for job in gateway.jobs()] == [new.job]
    assert waiting(gateway, "DOCK1").job == "000003/QUSER/DOCK1"


def test_the_command_says_that_a_hung_process_is_left_out(gateway):
    old = waiting(gateway, "DOCK1")
    first = upgrade(gateway)
    new = waiting(gateway, "DOCK2")
    listings = ["jobs", "top --count 1", "status", "records"]
    in_json = ["jobs --json", "status --json", "records --json", "message DOCK* Hello --json"]
    about_old_job = ["screen DOCK1", "history 1", "end --device DOCK1", "end DOCK1* --yes"]
    commands = [*listings, *in_json, *about_old_job, "screen DOCK2"]
    with hung(first), ThreadPoolExecutor(len(commands)) as pool:
        results = dict(zip(commands, pool.map(lambda c: gateway.command(*c.split()), commands)))
    assert results.pop("screen DOCK2").returncode == 0
    for command, result in results.items():
        assert result.returncode == 5 and "CPF3C53" not in result.stderr, command
        assert f"GWY0222: The old process {first} does not answer" in result.stderr, command
    assert new.job in results["jobs"].stdout and old.job not in results["jobs"].stdout
    assert "does not answer" in results["top --count 1"].stdout
    assert re.search(rf"^{first} .* no answer$", results["status"].stdout, re.M)
    for command in in_json:
        assert json.loads(results[command].stdout)["missing_processes"] == [first], command
    assert "missing_processes" not in gateway.command("jobs", "--json").stdout


def test_the_command_prints_the_new_processs_warnings(gateway):
    gateway.start().configure(gateway="print_directory = absent")
    result = gateway.command("upgrade")
    follow(gateway, int(re.search(r"as process (\d+)", result.stdout)[1]))
    assert result.returncode == 0
    assert re.search(r"warning: .*gate5250.conf:3: cannot write to .*absent", result.stderr)


def test_upgrade_time_ends_old_jobs_after_a_warning(gateway):
    old = waiting(gateway, "DOCK1")
    gateway.configure(gateway="upgrade_time = 10ms\ndrain_time = 1h")
    first = upgrade(gateway)
    old.terminal.wait(lambda: "stopping in 60 minutes" in old.terminal.text)
    new = waiting(gateway, "DOCK2")
    os.kill(first, signal.SIGTERM)
    eventually(lambda: not is_alive(first))
    works(new)


def test_sigterm_stops_all_and_the_newest_leaves_last(gateway):
    gateway.start(gateway="drain_time = 1h")
    old = waiting(gateway, "DOCK1")
    first = upgrade(gateway)
    gateway.process.terminate()
    old.terminal.wait(lambda: "stopping in 60 minutes" in old.terminal.text)
    assert [job["job"] for job in gateway.jobs()] == [old.job]
    gateway.process.terminate()
    eventually(lambda: not is_alive(gateway.process.pid))
    gateway.wait_for_log(f"the old process {first} has exited")


def test_old_processes_stop_when_the_newest_dies(gateway):
    old = waiting(gateway, "DOCK1")
    first = upgrade(gateway)
    gateway.process.send_signal(signal.SIGKILL)
    old.terminal.wait_closed()
    eventually(lambda: not is_alive(first))


def test_systemd_is_told_of_the_new_main_process(gateway):
    if b"libsystemd" not in (BUILD / "gate5250d").read_bytes():
        pytest.skip("the daemon is built without libsystemd")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(gateway.folder / "notify"))
        manager.settimeout(PATIENCE)
        gateway.start(env={"NOTIFY_SOCKET": str(gateway.folder / "notify"), "LISTEN_FDS": "0"})
        assert manager.recv(100) == b"READY=1"
        first = upgrade(gateway)
        assert manager.recv(100).split()[0] == b"MAINPID=%d" % gateway.process.pid
        assert manager.recv(100) == b"READY=1"
    process = pathlib.Path(f"/proc/{gateway.process.pid}")
    assert f"PPid:\t{first}\n" not in (process / "status").read_text()
    assert b"LISTEN_FDS" not in (process / "environ").read_bytes()
