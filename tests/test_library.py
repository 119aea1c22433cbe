"""libgate5250 from C, and the unit tests of the parts that do no I/O."""
import getpass
import os
import re
import subprocess

import pytest

from support.dds import field, record, text, when
from support.gateway import BUILD, ROOT, SHARED, run


@pytest.mark.parametrize("program", ["base", "screen", "captures", "job", "channel"])
def test_unit(program):
    if program == "captures" and not (SHARED / "traces").is_dir():
        pytest.skip("the captures of real IBM i hosts are not at ../shared/traces")
    result = run(f"tests/unit/{program}", env={**os.environ, "TRACES": str(SHARED / "traces")})
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_program_on_the_library(gateway):
    gateway.add(
        "SCREEN",
        record("R", "CF05(05)"),
        text(1, 2, "Library"),
        field("NAME", "9A B", 2, 2),
        field("COST", "5Y2 B", 3, 2),
    )
    terminal = gateway.start(application=f"command = {BUILD}/tests/unit/library").terminal()
    terminal.wait(lambda: terminal.reads == 2)
    assert terminal.lines[:3] == [" Library", " QUSER", " 01250"]
    terminal.fill(3, 2, "7-")
    terminal.press("F5")
    terminal.wait(lambda: terminal.reads == 3)
    assert (terminal.save_count, terminal.restores) == (1, 1)
    terminal.close()
    gateway.wait_for_log(r"application: \[  PASSED  ] 1 test")


def test_ibms_apis_from_a_job(gateway):
    gateway.add("SCREEN", record("R"), text(4, 2, "Library"))
    gateway.start(application=f"command = {BUILD}/tests/unit/apis", gateway="reply_timeout = 1s")
    terminal = gateway.terminal(answers={0x64: None})
    for key in ("ENTER", "F5", "F6"):
        terminal.wait_for_read()
        if key == "F6":
            terminal.fill(2, 2, "AB")
        terminal.press(key)
    gateway.wait_for_log(r"application: \[  PASSED  ] 8 test")


def test_ibms_apis_from_a_program_that_is_no_job(gateway, folder):
    operator = (
        f"[operator me]\nunix_user = {getpass.getuser()}\nspecial_authority = *JOBCTL\nallow ="
        " control"
    )
    gateway.start(extra=operator).session(record("R"), text(4, 2, "Library")).exfmt("R")

    def call(job, path):
        return run("tests/unit/apis", job, env={"GATE5250_SOCKET": str(folder / path)})

    assert call("QPADEV0001QUSER     000001", "socket").stdout == "SCREEN    R         1\n"
    for result, expected in [(call("*", "socket"), "CPF919F"), (call("*", "absent"), "CPF3CF2")]:
        assert result.returncode == 1 and result.stderr.startswith(f"QWSRTVOI: {expected}: ")


def test_only_the_public_functions_are_exported():
    listed = subprocess.run(
        ["nm", "-D", "--defined-only", BUILD / ".libs/libgate5250.so.0"],
        check=True,
        capture_output=True,
        text=True,
    ).stdout.split()[2::3]
    headers = "".join(path.read_text() for path in (ROOT / "include/gate5250").glob("*.h"))
    assert "QWSRTVOI" in listed and set(listed) <= set(re.findall(r"\w+", headers))


def test_the_calls_for_rows_rolls_and_unnamed_reads(gateway, folder):
    path = gateway.add(
        "SCREEN",
        record("ROW", "SFL"),
        field("PICK", "1A B", 5, 2, "CHANGE(62)", when(" 61", "DSPATR(RI)")),
        record("LIST", "SFLCTL(ROW)", "SFLSIZ(9) SFLPAG(3) OVERLAY SFLDSPCTL"),
        when(" 31", "SFLDSP"),
        field("FIND", "3A B", 2, 2),
        record("LOG", "ALWROL OVERLAY"),
        field("LINE", "5A O", 22, 2),
    )
    header = run("gate5250", "dds", "header", "--c", path).stdout
    formats = re.findall(r"SCREEN_\w+_FORMAT (.*)", header.replace('" "', ""))
    script = folder / "program"
    script.write_text(f"#!/bin/sh\nexec {BUILD}/tests/unit/records {' '.join(formats)}\n")
    script.chmod(0o755)
    terminal = gateway.start(application=f"command = {script}").terminal()
    terminal.wait_for_read("next")
    assert (terminal.lines[20], terminal.attribute(21, 3)) == ("  RED", 0x28)
    terminal.fill(2, 2, "ABC")
    terminal.fill(5, 2, "1")
    terminal.press("ENTER")
    terminal.wait_for_read("last")
    assert terminal.lines[19:22] == ["  RED", " next", " last"]
    terminal.press("ENTER")
    gateway.wait_for_log(r"application: \[  PASSED  ] 2 test")
