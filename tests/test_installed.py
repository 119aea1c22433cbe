"""Programs that are built outside the tree, against an installed libgate5250."""
import os
import pathlib
import re
import shutil
import subprocess
import sys

import pytest

from support.connect import finish, start_script
from support.curses_client import CursesClient
from support.dds import field, record, source
from support.gateway import BUILD, ROOT

SANITIZERS = " ".join(re.findall(r"-fsanitize=\S+", os.environ.get("GATE5250_CFLAGS", "")))


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not on PATH")


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The environment of a user who has run `make install`."""
    place = tmp_path_factory.mktemp("installed")
    path = os.environ["PATH"]
    subprocess.run(
        ["make", "-s", "-C", BUILD, "install", f"DESTDIR={place}"],
        check=True,
        capture_output=True,
        env={"PATH": path},
    )
    (package,) = place.glob("**/gate5250.pc")
    prefix = package.parents[2]
    return {
        "PATH": f"{prefix}/bin:{prefix}/sbin:{path}",
        "PKG_CONFIG_PATH": str(package.parent),
        "PKG_CONFIG_SYSROOT_DIR": str(place),
        "LD_LIBRARY_PATH": str(package.parents[1]),
    }


def shell(installed, folder, script):
    script = re.sub(r"(?m)^cc ", f"cc {SANITIZERS} ", script)
    result = subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=installed, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def start(gateway, installed, program):
    libraries = f"LD_LIBRARY_PATH={installed['LD_LIBRARY_PATH']} ASAN_OPTIONS=detect_leaks=0"
    return gateway.start(application=f"command = env {libraries} {program}").terminal()


def copy_example(gateway, name):
    for path in (ROOT / "examples" / name).iterdir():
        is_screen = path.suffix == ".dspf"
        for place in [gateway.folder] + [gateway.folder / "libraries/TEST"] * is_screen:
            shutil.copyfile(path, place / path.name)


def leave(gateway, terminal):
    terminal.press("F3")
    gateway.wait_for_log("ended: the application finished")


@needs("g++")
@pytest.mark.parametrize("compiler", ["gcc -std=c99 -x c", "g++ -std=c++11 -x c++"])
def test_each_header_stands_alone(installed, folder, compiler):
    (folder / "F.dspf").write_text(
        source(
            record("R#"), field("$EOF", "5Y2 B", 1, 2), field("EOF", "1A B", 2, 2), record("EMPTY")
        )
    )
    shell(installed, folder, "gate5250 dds header --c F.dspf >f.h")
    headers = [f"<gate5250/{path.name}>" for path in (ROOT / "include/gate5250").glob("*.h")]
    headers += [f"<{path.name}>" for path in (ROOT / "include/gate5250/qsysinc").glob("*.h")]
    uses = {
        "<gate5250/qws.h>": 'QWSSETWS("1") + QWSSETWS("1", "DSP01")',
        '"f.h"': "(int)sizeof(F_R_N_t)",
    }
    for header in headers + ['"f.h"']:
        (folder / "use").write_text(
            f"#include <stdio.h>\n#include {header}\nint main(void) {{ return"
            f" {uses.get(header, 0)}; }}\n"
        )
        shell(
            installed,
            folder,
            (
                f"{compiler} {SANITIZERS} -pedantic -Wall -Wextra -Werror use $(pkg-config --cflags"
                " --libs gate5250)"
            ),
        )
    assert subprocess.run([folder / "a.out"], env=installed).returncode == 6


def test_the_dsm_example(gateway, installed, folder):
    copy_example(gateway, "dsm")
    shell(installed, folder, "cc -o keys keys.c $(pkg-config --cflags --libs gate5250)")
    terminal = start(gateway, installed, "./keys")
    terminal.wait_for_read("it is a 3179.")
    terminal.move(7, 9)
    terminal.press("F24")
    terminal.wait_for_read("AID BC at row 7, column 9.")
    leave(gateway, terminal)


@pytest.fixture
def form(gateway, installed, folder):
    copy_example(gateway, "dsm")
    shell(installed, folder, "cc -o form form.c $(pkg-config --cflags --libs gate5250)")
    libraries = f"LD_LIBRARY_PATH={installed['LD_LIBRARY_PATH']} ASAN_OPTIONS=detect_leaks=0"
    host, port = gateway.start(application=f"command = env {libraries} ./form").address()
    return f"{host}:{port}"


def test_the_dsm_form_in_connect(gateway, form):
    steps = (
        "wait Receive Goods; type Öl; key ENTER; wait Type a quantity.; key RESET; type 12;"
        " key ENTER; wait Received 12 of Öl."
    )
    result = finish(start_script(form, steps))
    assert result.returncode == 0, result.stderr


@needs("tn5250")
@needs("tmux")
def test_the_dsm_form_in_tn5250(gateway, form, folder):
    client = CursesClient(folder, form)
    try:
        client.wait_for("F3=Exit")
        client.press("Nuts", "Enter")
        client.wait_for("Type a quantity.")
        client.press("Reset", "12", "Enter")
        client.wait_for("Received 12 of Nuts.")
        client.press("F3")
        gateway.wait_for_log("ended: the application finished")
    finally:
        client.close()


def test_the_python_example(gateway):
    copy_example(gateway, "python")
    terminal = gateway.start(application=f"command = {sys.executable} till.py").terminal()
    for amount, total in [("1000.10", "Till"), ("0.20", "1,000.10"), ("2000-", "1,000.30")]:
        terminal.wait_for_read(total)
        terminal.fill(3, 20, amount)
        terminal.press("ENTER")
    terminal.wait_for_read("1,000.30")
    assert terminal.message == "The total cannot go below zero."
    leave(gateway, terminal)


@pytest.fixture
def stock(gateway, installed, folder):
    copy_example(gateway, "cobol")
    linking = f"-Q {SANITIZERS}" if SANITIZERS else ""
    shell(
        installed,
        folder,
        f"""gate5250 dds header --cobol STOCK.dspf >STOCK.cpy
          cobc -x -fstatic-call {linking} stock.cob $(pkg-config --cflags --libs gate5250)""",
    )


@needs("cobc")
def test_the_cobol_example(gateway, installed, stock):
    terminal = start(gateway, installed, "./stock")
    for expected in ("Washer", "1-"):
        terminal.wait_for_read(expected)
        terminal.fill(6, 3, "1")
        terminal.fill(8, 3, "1")
        terminal.press("ENTER")
    terminal.wait_for_read("2-")
    assert [line.split() for line in terminal.lines[5:8]] == [
        ["Bolt", "2-"],
        ["Nut", "1"],
        ["Washer", "0"],
    ]
    assert terminal.lines[2] == " That was STOCK: PARTS     *SFL      PARTSCTL  *SFLCTL"
    assert gateway.get("/v1/qwsqryws", device="QPADEV0001") == {"keyboard_buffering": "2"}
    leave(gateway, terminal)


@needs("cobc")
def test_a_stale_header_is_a_level_check(gateway, installed, stock):
    path = gateway.folder / "libraries/TEST/STOCK.dspf"
    path.write_text(path.read_text().replace("20A", "21A").replace("'Stock'", "'Parts'"))
    start(gateway, installed, "./stock")
    gateway.wait_for_log("CPF4131: The fields of PARTS have changed")


def test_the_tutorial_as_written(gateway, installed, folder):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
    *making, running, connecting, asking = blocks
    shell(installed, folder, "".join(making).replace(":5300", ":0"))
    gateway.launch(["sh", "-c", f"cd hello && exec {running}"], cwd=folder, env=installed)
    terminal = gateway.terminal()
    terminal.wait_for_read("Your name")
    terminal.fill(3, 15, "Zoë")
    terminal.press("ENTER")
    terminal.wait_for_read("Hello, Zoë")
    assert "HELLO  GREET" in shell(installed, folder / "hello", asking)
    leave(gateway, terminal)
    (folder / "steps").write_text("type Ann\nkey ENTER\nprint\n")
    connecting = connecting.replace(":5300", ":%d --script steps" % gateway.address()[1])
    assert "Hello, Ann" in shell(installed, folder, connecting)


def test_the_installed_configuration_runs_the_order_desk(gateway, installed, folder):
    """Its paths are moved to where the files were installed for the test."""
    place = pathlib.Path(installed["PKG_CONFIG_SYSROOT_DIR"])
    (path,) = (each for each in place.glob("**/gate5250/gate5250.conf") if "doc" not in each.parts)
    content = path.read_text().replace("/run/gate5250", "").replace(":5250", ":0")
    content = re.sub(r"(?m)^((?:command|library_path) .*? )/", rf"\1{place}/", content)
    moved = path.with_name("moved.conf")
    moved.write_text(content.replace("= /management.sock", f"= {folder}/socket"))
    gateway.launch(["gate5250d", "-c", moved], env=installed)
    gateway.terminal().wait_for_read("Work with Orders")
    assert not any("warning" in line for line in gateway.log)


def test_the_install_line_has_every_package():
    packages = re.findall(r"^Package: (.*)", (ROOT / "debian/control").read_text(), re.M)
    line = re.search(r"apt install (.*)", (ROOT / "docs/operations.md").read_text())[1]
    assert line.split() == [f"./{package}_*.deb" for package in packages]


def test_the_package_takes_no_folder_from_the_source_tree():
    """dh_install looks in the source tree first, and what was installed is then left over."""
    lists = list((ROOT / "debian").glob("*.install"))
    paths = [line for each in lists for line in each.read_text().split()]
    assert paths and [path for path in paths if "tmp" not in path and (ROOT / path).exists()] == []
