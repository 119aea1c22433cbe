"""The configuration file, and starting from it."""
import re

import pytest

from support.gateway import ROOT, run

GOOD = """[listener plain]
address = 127.0.0.1:0
service = main
[application main]
command = /bin/true
sign_on = none
"""
DIGEST = "token_sha256 = " + "0" * 64


def check(folder, content):
    path = folder / "c.conf"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    result = run("gate5250d", "-c", path, "--check")
    return result.returncode, result.stderr.replace(f"{folder}/", "")


@pytest.mark.parametrize(
    "extra, line, words",
    [
        ("libary_list = A", 7, "the nearest is library_list"),
        ("sign_on = none", 7, "already set on line 6"),
        ("connect = 127.0.0.1:1", 4, "either command or connect"),
        ("library_list = 1ST", 7, "no library name"),
        ("just words", 7, "key = value"),
        ("x = " + "y" * 5000, 7, "at most"),
        ("[gatway]", 7, "the nearest is [gateway]"),
        ("[listener]", 7, "needs a name"),
        ("[gateway x]", 7, "takes no name"),
        ("[application MAIN]", 7, "already on line 4"),
        ("[gateway", 7, "expected [section]"),
        ("[application empty]", 7, "needs sign_on"),
        ("[application b]\ncommand = 'x", 8, "never closed"),
        ("[application b]\nsign_on = nine", 8, "the nearest is none"),
        ("[gateway]\nccsid = 1208", 8, "no supported"),
        ("[gateway]\nreply_timeout = 5", 8, "a unit"),
        ("[gateway]\nsystem_name = TOOLONGNAME", 8, "up to 7"),
        ("[gateway]\nccsid =", 8, "no value"),
        ("[listener b]\naddress = 5250", 8, "HOST:PORT"),
        ("[listener b]\naddress = 127.0.0.1:70000", 8, "65535"),
        ("[listener b]\nservice = mian", 8, "the nearest is main"),
        ("[management]\naddress = 0.0.0.0:5251", 8, "beyond loopback"),
        ("[management]\ncertificate = x", 8, "both"),
        ("[management]\ncertificate = x\nprivate_key = y", 8, "No such file"),
        ("[operator a]", 7, "needs token_sha256 or unix_user"),
        ("[operator a]\ntoken_sha256 = 12", 8, "64 hexadecimal"),
        ("[operator a]\nunix_user = no-such-user", 8, "no Unix user"),
        ("[operator a]\nallow = screen", 8, "nearest is screens"),
        (f"[operator a]\n{DIGEST}\n[operator b]\n{DIGEST}", 9, "same token"),
        (f"[operator far_too_long]\n{DIGEST}", 7, "user profile"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_fault_is_named_with_its_line(folder, extra, line, words):
    status, messages = check(folder, GOOD + extra)
    assert status == 1 and re.search(
        rf"^c.conf:{line}: .*{re.escape(words)}", messages, re.M
    ), messages


def test_every_fault_is_reported_at_once(folder):
    assert re.findall(r":(\d):", check(folder, "a = 1\n" + GOOD + "b = 2\nc = 3")[1]) == [
        "1",
        "8",
        "9",
    ]


@pytest.mark.parametrize(
    "content",
    [
        GOOD.replace("\n", "\r\n").encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.upper().replace("/BIN/TRUE", "/bin/true"),
        GOOD.replace("\n", " ; why\n\t "),
        GOOD.replace("\n", "  # why\n"),
        GOOD.replace(" ", "\u00a0").replace("\n", "\n\u00a0"),
        GOOD + "; " + "a long comment " * 30 + "bad = 1",
        GOOD.replace("/bin/true", "/bin/true " + "argument " * 40),
    ],
    ids=range(8),
)
def test_files_as_people_save_them(folder, content):
    assert check(folder, content) == (0, "")


def test_what_is_no_configuration(folder):
    assert "no [listener" in check(folder, "")[1]
    assert "Is a directory" in run("gate5250d", "-c", folder).stderr
    assert run("gate5250d", "-c", folder / "absent").returncode == 1


def test_the_shipped_file_is_valid_with_every_default_spelt_out(folder):
    shipped = (ROOT / "etc/gate5250.conf").read_text()
    assert check(folder, shipped)[0] == 0
    head, rest = shipped.split("; With a certificate")
    assert check(folder, re.sub(r"^;(\w+ =)", r"\1", head, flags=re.M) + ";" + rest)[0] == 0


def test_a_port_or_socket_in_use_is_left_alone(gateway, folder):
    port = gateway.start().address()[1]
    for content in (GOOD.replace(":0", f":{port}"), GOOD + "[management]\nsocket = socket"):
        (folder / "second.conf").write_text(content)
        result = run("gate5250d", "-c", folder / "second.conf")
        assert result.returncode == 1 and "Address already in use" in result.stderr
    assert run("gate5250", "health", "--socket", folder / "socket").returncode == 0


def test_a_socket_left_by_a_crash_is_replaced(gateway):
    gateway.start().process.kill()
    gateway.process.wait()
    gateway.reader.join()
    gateway.process.stderr.close()
    gateway.log.clear()
    assert run("gate5250", "health", "--socket", gateway.start().folder / "socket").returncode == 0
