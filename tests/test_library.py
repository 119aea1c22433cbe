"""libgate5250 from C, and the unit tests of the parts that do no I/O."""
import os
import subprocess

import pytest

from support.dds import field, record, text
from support.gateway import BUILD, SHARED, run


@pytest.mark.parametrize("program", ["base", "screen", "captures"])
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
    assert terminal.lines[:3] == [" Library", " QUSER", " 012.50"]
    terminal.fill(3, 2, "7-")
    terminal.press("F5")
    terminal.wait(lambda: terminal.reads == 3)
    assert (terminal.save_count, terminal.restores) == (1, 1)
    terminal.close()
    gateway.wait_for_log(r"application: \[  PASSED  ] 1 test")


def test_only_the_public_functions_are_exported():
    listed = subprocess.run(
        ["nm", "-D", "--defined-only", BUILD / ".libs/libgate5250.so.0"],
        check=True,
        capture_output=True,
        text=True,
    ).stdout.split()[2::3]
    assert (
        "gate5250_exfmt" in listed
        and [name for name in listed if not name.startswith("gate5250_")] == []
    )
