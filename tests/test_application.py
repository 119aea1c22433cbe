"""The application protocol, and the lives of applications."""
import os
import signal
import socket
import sys

import pytest

from support.dds import field, hidden, record, text
from support.gateway import Application, eventually

FORM = (
    record("R"),
    text(1, 2, "Form"),
    field("NAME", "5A B", 2, 2, "ALIAS(LONG_NAME)"),
    hidden("PRICE", "5S2 H"),
    hidden("HUGE", "63S0 H"),
    hidden("DAY", "L H"),
)
WRITE = '{"op":"write","file":"SCREEN","record":"R",%s}'


@pytest.mark.parametrize(
    "line, id, words",
    [
        ("hello", "GWY0001", "not JSON"),
        ("[1]", "GWY0001", "object"),
        ('{"op":"open"} x', "GWY0001", "not JSON"),
        ('{"op":"open"}\0', "GWY0001", "NUL"),
        ('{"op":"\udcff"}', "GWY0001", "UTF-8"),
        ("[" * 99, "GWY0001", "deep"),
        ("{}", "GWY0001", '"op" is missing'),
        ('{"op":"wirte"}', "GWY0002", '"write"'),
        ('{"op":"open","file":3}', "GWY0001", "string"),
        ('{"op":"open","file":"NONE"}', "CPF4101", "library list"),
        ('{"op":"open","file":"../TEST/SCREEN"}', "CPF4101", "no file name"),
        ('{"op":"open","file":"OTHER/SCREEN"}', "CPF4101", "library OTHER"),
        ('{"op":"open","file":"screen"}', "GWY0103", "TEST/SCREEN"),
        ('{"op":"close","file":"X"}', "GWY0102", "X"),
        ('{"op":"write","file":"SCREEN","record":"Q"}', "GWY0104", "nearest is R"),
        (WRITE % '"feilds":{}', "GWY0001", "feilds"),
        (WRITE % '"fields":[]', "GWY0001", "object"),
        (WRITE % '"fields":{"NAMES":"x"}', "GWY0105", "nearest is NAME"),
        (WRITE % '"fields":{"NAME":"123456"}', "GWY0106", "6 positions"),
        (WRITE % '"fields":{"NAME":true}', "GWY0106", "NAME"),
        (WRITE % '"fields":{"PRICE":"1000"}', "GWY0106", "3 digits"),
        (WRITE % '"fields":{"PRICE":0.001}', "GWY0106", "2 after"),
        (WRITE % '"fields":{"PRICE":"1,5"}', "GWY0106", "not a number"),
        (WRITE % '"fields":{"DAY":"2026-02-30"}', "GWY0106", "yyyy-mm-dd"),
        (WRITE % '"indicators":[100]', "GWY0001", "1 to 99"),
        (WRITE % '"indicators":3', "GWY0001", "array"),
        (WRITE.replace("write", "exfmt") % '"timeout":-1', "GWY0001", "timeout"),
        ("x" * 3000000, "GWY0003", "at most"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_bad_request_names_its_cause_and_changes_nothing(gateway, line, id, words):
    session = gateway.session(*FORM)
    session.write("R", {"NAME": "KEPT"})
    session.application.socket.sendall(line.encode(errors="surrogateescape") + b"\r\n\n")
    error = session.application.receive()["error"]
    assert error["id"] == id and words in error["text"]
    session.read("R")
    assert session.answer()["fields"]["NAME"] == "KEPT"


@pytest.mark.parametrize(
    "name, literal, value",
    [
        ("PRICE", "19.99", "19.99"),
        ("PRICE", '"-0.5"', "-0.50"),
        ("PRICE", "1.5e2", "150.00"),
        ("PRICE", '"007.100"', "7.10"),
        ("PRICE", "null", "0.00"),
        ("PRICE", "-0.0", "0.00"),
        ("HUGE", "-" + "9" * 63, "-" + "9" * 63),
        ("HUGE", "18446744073709551617", "18446744073709551617"),
        ("long_name", '"AB      "', "AB"),
    ],
)
def test_values_come_back_exactly(gateway, name, literal, value):
    session = gateway.session(*FORM)
    session.application.socket.sendall(
        (WRITE % f'"fields":{{"{name}":{literal}}}').encode() + b"\n"
    )
    assert session.application.receive() == {"ok": True}
    session.read("R")
    assert session.answer()["fields"][name.replace("long_name", "NAME")] == value


def test_requests_behind_a_read_wait_their_turn(gateway):
    session = gateway.session(*FORM)
    session.exfmt("R")
    session.application.send("nonsense")
    session.application.send("exfmt", file="SCREEN", record="R", fields={"NAME": "NEXT"})
    assert session.answer()["key"] == "ENTER" and not session.application.receive()["ok"]
    session.terminal.wait_for_read("NEXT")


def test_files_are_found_along_the_list_in_depth_and_by_object_name(gateway):
    gateway.add("src/qddssrc/art200d-Work_with_Article.DSPF", *FORM, library="OTHER")
    gateway.add("ART200D.rpgle", "not DDS")
    gateway.add("BOTH", *FORM)
    gateway.add("BOTH", *FORM, library="OTHER")
    gateway.add("APART", *FORM, library="unlisted")
    session = gateway.session()
    for name, library in [
        ("ART200D", "OTHER"),
        ("BOTH", "TEST"),
        ("OTHER/BOTH", "OTHER"),
        ("UNLISTED/APART", "UNLISTED"),
    ]:
        session.application.call("open", file=name)
        session.write("R", file=name)
        assert session.output("OINF0100")["library"] == library


def test_an_edited_source_is_used_by_the_next_open_only(gateway):
    gateway.add("FIELDS.pf", record("F"), hidden("A", "3A"))
    first = gateway.session(record("R"), field("A", "R B", 1, 2, "REFFLD(A FIELDS)"))
    gateway.add("FIELDS.pf", record("F"), hidden("A", "7A"))
    second = gateway.session()
    second.application.call("open", file="SCREEN")
    third = gateway.session(record("R"), field("A", "9A B", 1, 2))
    for session, length in [(first, 3), (second, 7), (third, 9)]:
        session.exfmt("R")
        assert session.terminal.field(1, 2)["length"] == length


def test_a_faulty_source_is_reported_with_its_place(gateway):
    path = gateway.add("BAD", record("R"), text(1, 2, "x", "COLOUR(RED)"))
    application = gateway.session().application
    application.send("open", file="BAD")
    assert application.receive()["error"] == {
        "id": "GWY0101",
        "text": f"{path}:3:45: COLOUR is no display file keyword; the nearest is COLOR",
    }


def test_a_screen_that_the_terminal_refuses_fails_the_read(gateway):
    session = gateway.session(*FORM)
    session.exfmt("R")
    session.terminal.signal(0x80, bytes.fromhex("10050122"))
    error = session.application.receive()["error"]
    assert error["id"] == "CPFA304" and "10050122" in error["text"]


def test_the_application_is_told_when_the_terminal_goes(gateway):
    session = gateway.session(*FORM)
    session.exfmt("R")
    session.terminal.close()
    assert session.application.receive()["error"]["id"] == "CPF5140"
    assert session.application.receive() is None and gateway.jobs() == []


def test_closing_the_socket_ends_the_job(gateway):
    session = gateway.session(*FORM)
    session.application.call("close", file="SCREEN")
    session.application.close()
    session.terminal.wait_closed()
    assert gateway.jobs() == []


def test_the_user_sees_a_message_when_a_connection_dies(gateway):
    session = gateway.session(*FORM)
    session.exfmt("R")
    session.application.close()
    session.terminal.wait_for_read("ended unexpectedly")
    assert session.job in session.terminal.text and gateway.jobs() == []
    session.terminal.press("ENTER")
    session.terminal.wait_closed()


def test_connect_to_a_unix_socket_and_to_nobody(gateway):
    gateway.start(application="connect = unix:application")
    gateway.terminal().wait_for_read("could not be reached")
    gateway.wait_for_log("cannot connect to the application at unix:.*No such file")
    with socket.create_server(str(gateway.folder / "application"), family=socket.AF_UNIX) as server:
        gateway.terminal()
        gateway.applications.append(Application(server.accept()[0]))
    assert gateway.applications[0].greeting["protocol"] == 1


def run_script(gateway, body):
    (gateway.folder / "my app.py").write_text("import os, signal, subprocess, sys, time\n" + body)
    gateway.start(application=f'command = {sys.executable} -u "my app.py" one')
    return gateway.terminal()


def is_gone(pid):
    return not os.path.exists(f"/proc/{pid}")


def test_a_command_has_descriptor_3_and_the_log(gateway):
    terminal = run_script(
        gateway,
        """
print("open:", sorted(os.listdir("/proc/self/fd"))[:-1], sys.argv[1:])
print(os.read(3, 13).decode(), "\\x1b[2J", file=sys.stderr, end="")
""",
    )
    terminal.wait_closed()
    gateway.wait_for_log(r"QPADEV0001: application: open: \['0', '1', '2', '3'] \['one']")
    gateway.wait_for_log(r'application: {"protocol":1 \?\[2J')
    gateway.wait_for_log("ended: the application finished")


@pytest.mark.parametrize(
    "ending, logged", [("sys.exit(7)", "status 7"), ("os.kill(os.getpid(), 9)", "signal 9")]
)
def test_a_command_that_dies_leaves_a_message_and_no_process(gateway, ending, logged):
    terminal = run_script(
        gateway, f"print('child', subprocess.Popen(['sleep', '99'], pass_fds=[3]).pid)\n{ending}"
    )
    terminal.wait_for_read("ended unexpectedly")
    gateway.wait_for_log(logged)
    child = gateway.wait_for_log(r"child (\d+)")[1]
    eventually(lambda: is_gone(child))


def test_a_command_that_will_not_go_is_killed(gateway):
    terminal = run_script(
        gateway, "signal.signal(15, signal.SIG_IGN)\nprint('pid', os.getpid())\ntime.sleep(99)"
    )
    pid = gateway.wait_for_log(r"pid (\d+)")[1]
    terminal.close()
    gateway.wait_for_log("sending SIGKILL")
    eventually(lambda: is_gone(pid))


def test_a_command_that_cannot_start(gateway):
    gateway.start(application="command = ./absent")
    gateway.terminal().wait_for_read("could not be started")
    gateway.wait_for_log("ended: cannot run .*absent: No such file")


def test_sigterm_tells_everyone_and_leaves_nothing(gateway):
    terminal = run_script(
        gateway, "print('pid', os.getpid())\nwhile os.read(3, 999): pass\nprint('told')"
    )
    pid = gateway.wait_for_log(r"pid (\d+)")[1]
    gateway.process.send_signal(signal.SIGTERM)
    terminal.wait_closed()
    assert gateway.process.wait(20) == 0 and "stopping" in terminal.text
    gateway.wait_for_log("application: told")
    assert is_gone(pid) and not (gateway.folder / "socket").exists()
