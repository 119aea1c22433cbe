"""The gate5250 command, as a client of the daemon."""
import json

import pytest

from support.dds import field, record, text
from support.gateway import digest, run


@pytest.fixture
def session(gateway):
    started = gateway.session(record("R"), text(1, 2, "Hello"), field("A", "5A B", 3, 2))
    started.exfmt("R")
    return started


def test_jobs_is_an_aligned_table(gateway, session):
    gateway.session(devices=["DOCK"])
    lines = gateway.command("jobs").stdout.splitlines()
    assert [line.rsplit(None, 1)[0].rstrip() for line in lines] == [
        "JOB                      STATUS  SERVICE  LIBRARY  FILE    RECORD",
        "000001/QUSER/QPADEV0001  DSPW    main     TEST     SCREEN  R",
        "000002/QUSER/DOCK        RUN     main     -        -       -",
    ]
    assert json.loads(gateway.command("jobs", "--json", "--device", "dock").stdout) == {
        "jobs": gateway.jobs()[1:]
    }


@pytest.mark.parametrize("job", ["1", "000001", "qpadev0001", "000001/QUSER/QPADEV0001"])
def test_a_job_goes_by_number_device_or_name(gateway, session, job):
    assert json.loads(gateway.command("qwsrtvoi", job, "--json").stdout) == session.output()


def test_qwsrtvoi_and_screen(gateway, session):
    assert gateway.command("qwsrtvoi", "1").stdout.splitlines() == [
        "LIBRARY  FILE",
        "TEST     SCREEN",
        "",
        "RECORD  TYPE  START ROW  END ROW  WINDOW START  WINDOW END",
        "R       -     1          3        0             0",
    ]
    assert gateway.command(
        "qwsrtvoi", "1", "--format", "OINF0100", "--binary", "--length", "9", text=False
    ).stdout == bytes.fromhex("0000000900000026e2")
    assert gateway.command("screen", "1").stdout.splitlines() == session.terminal.lines


def test_suspend_restore_message_and_end(gateway, session):
    session.terminal.fill(3, 2, "DRAFT")
    for with_handle in (True, False):
        handle = gateway.command("suspend", "1").stdout.strip()
        session.expect_read(lambda: gateway.command("restore", "1", *[handle] * with_handle))
    session.expect_read(lambda: gateway.command("message", "1", "Back", "in five"))
    assert "Back in five" in session.terminal.text
    session.press()
    assert session.answer()["fields"] == {"A": "DRAFT"}
    assert gateway.command("end", "1").returncode == 0 and gateway.jobs() == []


def test_exit_codes(gateway, session, folder):
    (folder / "token").write_text("wrong\n")
    for arguments, code, words in [
        (["restore", "1", "99"], 1, "CPF5083"),
        (["restore", "1"], 1, "CPF5083"),
        (["jbos"], 2, '"jobs"'),
        (["end"], 2, "Usage"),
        (["end", "1", "--binary"], 2, "--binary"),
        (["--nonsense"], 2, "--help"),
        (["screen", "7"], 3, "CPF3C53"),
        (["screen", "000007/A/B"], 3, "CPF3C53"),
        (["jobs", "--token-file", folder / "token"], 4, "GWY0201"),
        (["jobs", "--socket", folder / "absent"], 5, "Is gate5250d running?"),
    ]:
        result = gateway.command(*arguments)
        assert (result.returncode, result.stdout) == (code, "") and words in result.stderr


def test_every_command_has_help_with_an_example():
    overview = run("gate5250", "--help").stdout
    commands = [line[2:13].split() for line in overview.split("\n\n")[1].splitlines()[1:]]
    assert ["jobs"] in commands and ["dds", "check"] in commands
    for words in commands:
        assert "Example:\n  gate5250 " + " ".join(words) in run("gate5250", *words, "--help").stdout


def test_a_new_token_works_with_the_section_that_is_printed(gateway):
    printed = run("gate5250", "token", "new", "watcher").stdout
    token = printed.split()[1]
    assert digest(token) in printed and token not in run("gate5250", "token", "new").stdout
    assert gateway.start(extra=printed[printed.index("[operator") :]).jobs(token=token) == []
