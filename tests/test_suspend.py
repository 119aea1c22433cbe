"""QWSSPRST by the application and by an operator, messages, and the system request menu."""
import itertools
import json
import socket

import pytest

from support.dds import field, record, text
from support.gateway import TOKEN, eventually, failure

ATTENTION, SYSTEM_REQUEST = 0x40, 0x04


def screen(name):
    return record("R", "OVERLAY"), text(1, 2, f"This is {name}"), field("A", "9A B", 2, 2)


def with_files(gateway, names, rstdsp=False, **options):
    session = gateway.session(**options)
    for name in names:
        gateway.add(name, *screen(name))
        session.application.call("open", file=name, rstdsp=rstdsp, dfrwrt=False)
    return session


def typing(gateway, **options):
    session = gateway.session(*screen("mine"), **options)
    session.exfmt("R")
    session.terminal.fill(2, 2, "UNSENT")
    session.terminal.move(2, 8)
    return session


def shows(session, name):
    session.terminal.wait(lambda: session.terminal.lines[0] == f" This is {name}")
    return session.screen()["lines"][0] == f" This is {name}"


@pytest.mark.parametrize("saves, restores", itertools.product([False, True], repeat=2))
def test_the_image_comes_back_only_if_asked_for_both_times(gateway, saves, restores):
    session = with_files(gateway, ["FIRST", "SECOND"])
    call = session.application.call
    session.write("R", file="FIRST")
    handle = call("suspend", screen_image=saves)["handle"]
    assert session.output() == {"file": "", "library": "", "source": "application", "records": []}
    session.write("R", file="SECOND")
    call("restore", handle=handle, screen_image=restores)
    assert (session.output("OINF0100")["file"], session.names()) == ("FIRST", ["R"])
    assert shows(session, "FIRST" if saves and restores else "SECOND")
    assert (session.terminal.save_count, session.terminal.restores) == (saves, saves and restores)
    session.exfmt("R", file="FIRST")
    assert shows(session, "FIRST")


@pytest.mark.parametrize("order", itertools.permutations("ABC"), ids="".join)
def test_nested_suspends_restore_in_any_order(gateway, order):
    session = with_files(gateway, "ABC")
    handles = {}
    for name in "ABC":
        session.write("R", {"A": name * 3}, file=name)
        handles[name] = session.application.call("suspend", screen_image=True)["handle"]
    for name in order:
        session.application.call("restore", handle=handles[name], screen_image=True)
        session.read("R", file=name)
        assert shows(session, name) and session.answer()["fields"] == {"A": name * 3}


def test_handles_that_are_refused(gateway):
    ours, theirs = with_files(gateway, "A"), with_files(gateway, "A")
    assert ours.application.refused("suspend") == "CPF5082"
    for session in (ours, theirs):
        session.write("R", file="A")
    handle, foreign = (each.application.call("suspend")["handle"] for each in (ours, theirs))
    assert ours.application.refused("suspend") == "CPF5082"
    assert [ours.application.refused("restore", handle=each) for each in (foreign, 0, 999)] == [
        "CPF5083"
    ] * 3
    assert ours.application.refused("restore", handle=handle, screen_image="maybe") == "CPF4738"
    ours.application.call("restore", handle=handle)
    assert ours.application.refused("restore", handle=handle) == "CPF5083"


def test_a_job_holds_32_handles_even_where_the_terminal_keeps_ten_images(gateway):
    names = [f"F{n}" for n in range(33)]
    session = with_files(gateway, names, saves="slots")
    handles = []
    for name in names[:32]:
        session.write("R", file=name)
        handles.append(session.application.call("suspend", screen_image=True)["handle"])
    session.write("R", file="F32")
    assert session.application.refused("suspend") == "CPF5082"
    for name, handle in zip(names, handles):
        session.application.call("restore", handle=handle, screen_image=True)
        assert shows(session, name)
    assert session.terminal.restores == 10


@pytest.mark.parametrize("rstdsp", [False, True])
@pytest.mark.parametrize("explicit", [False, True])
def test_using_a_suspended_file_restores_it(gateway, rstdsp, explicit):
    session = with_files(gateway, "B", rstdsp)
    gateway.add("A", *screen("A"), record("FOOT", "OVERLAY"), text(9, 2, "Foot"))
    session.application.call("open", file="A", rstdsp=rstdsp)
    session.write("R", file="A")
    handle = session.application.call("suspend", screen_image=True)["handle"] if explicit else 0
    session.write("R", file="B")
    session.exfmt("FOOT", file="A")
    assert session.terminal.lines[0] == (" This is A" if rstdsp else "")
    assert session.names() == ["R"] * rstdsp + ["FOOT"]
    session.answer()
    assert session.application.refused("restore", handle=handle) == "CPF5083"


@pytest.mark.parametrize("saves, restores", itertools.product("01", repeat=2))
def test_an_operator_suspends_and_the_application_notices_nothing(gateway, saves, restores):
    session = typing(gateway)
    terminal = session.terminal
    handle = session.suspend(saves)
    terminal.wait(lambda: terminal.locked and not terminal.reading)
    assert [(job["status"], job["file"], job["handles"]) for job in gateway.jobs()] == [
        ("HLD", "", [handle])
    ]
    assert failure(gateway.try_post("/v1/qwssprst", job=session.job, function="0")) == (
        409,
        "CPF5082",
    )
    session.expect_read(lambda: session.restore(handle, restores))
    kept = saves == restores == "1"
    assert shows(session, "mine") and terminal.place == ((2, 8) if kept else (2, 2))
    assert session.answer()["fields"] == {"A": "UNSENT" if kept else ""}
    assert failure(
        gateway.try_post("/v1/qwssprst", job=session.job, function="1", handle=handle)
    ) == (409, "CPF5083")


def test_an_application_waits_while_it_is_suspended(gateway):
    session = with_files(gateway, "AB")
    session.write("R", file="A")
    handle = session.suspend()
    session.application.send("write", file="B", record="R")
    session.message("Still suspended")
    session.terminal.press("ENTER")
    assert shows(session, "A") and gateway.jobs()[0]["status"] == "HLD"
    session.restore(handle)
    assert session.application.receive()["ok"] and shows(session, "B")


@pytest.mark.parametrize("image", "01")
def test_a_key_that_crosses_the_cancel_is_not_lost(gateway, image):
    session = typing(gateway, before_echo=lambda terminal: terminal.press("ENTER"))
    session.restore(session.suspend(image), image)
    assert session.application.receive()["fields"] == {"A": "UNSENT"}
    session.read("R")
    assert session.terminal.at(2, 2, 6) == "UNSENT"


def test_a_key_that_comes_after_the_echo_is_not_lost_either(gateway):
    session = typing(gateway)
    handle = session.suspend("0")
    session.terminal.wait(lambda: session.terminal.locked)
    session.terminal.reading, session.terminal.locked = True, False
    session.terminal.press("ENTER")
    session.message("This goes to the terminal and back, behind the key")
    session.restore(handle, "0")
    session.terminal.press("ENTER")
    assert session.application.receive()["fields"] == {"A": "UNSENT"}


@pytest.mark.parametrize(
    "options", [{"ignores": ["save", "cancel"]}, {"saves": "refused"}], ids=["silent", "refusing"]
)
def test_our_own_screen_stands_in_for_an_unusable_image(gateway, options):
    gateway.start(gateway="reply_timeout = " + ("100ms" if "ignores" in options else "20s"))
    session = typing(gateway, **options)
    session.message("Hello")
    session.terminal.press("ENTER")
    session.terminal.wait_for_read("This is mine")
    session.terminal.fill(2, 2, "AGAIN")
    assert session.answer()["fields"] == {"A": "AGAIN"}


def test_a_message_breaks_in_and_puts_everything_back(gateway):
    session = typing(gateway)
    before = session.terminal.lines
    session.message("Please\x11\x04 sign\0off by six. " + "word " * 190)
    assert "Please   sign off by six." in session.terminal.text and "ADMIN" in session.terminal.text
    assert session.terminal.text.count("word") == 190 and session.terminal.alarms == 1
    assert gateway.jobs()[0]["status"] == "MSGW" and session.names() == ["MESSAGE"]
    session.press("F3")
    assert "Please" in session.terminal.text
    session.press()
    assert (session.terminal.lines, session.terminal.place) == (before, (2, 8))
    assert session.answer()["fields"] == {"A": "UNSENT"}


@pytest.mark.parametrize("first", [0, 1])
def test_suspends_and_messages_unwind_in_any_order(gateway, first):
    session = typing(gateway)
    handles = [session.suspend()]
    session.message("In between")
    handles.append(session.suspend())
    session.restore(handles[first])
    session.restore(handles[1 - first])
    session.terminal.wait_for_read("In between")
    session.press()
    assert session.answer()["fields"] == {"A": "UNSENT"}


def test_a_job_takes_16_interruptions(gateway):
    session = typing(gateway)
    for number in range(16):
        session.message(f"Number {number}.")
    assert failure(gateway.try_post("/v1/message", job=session.job, text="More")) == (
        429,
        "GWY0003",
    )
    assert failure(gateway.try_post("/v1/qwssprst", job=session.job, function="0")) == (
        409,
        "CPF5082",
    )
    for number in reversed(range(16)):
        assert f"Number {number}." in session.terminal.text
        session.press()
    assert session.answer()["fields"] == {"A": "UNSENT"}


@pytest.mark.parametrize("operator_stays", [True, False])
def test_a_job_may_end_while_a_suspend_waits_for_the_terminal(gateway, operator_stays):
    session = typing(gateway.start(gateway="reply_timeout = 1m"), ignores=["cancel"])
    body = json.dumps({"job": session.job, "function": "0"})
    with socket.create_connection(gateway.address("management")) as operator:
        operator.sendall(
            f"POST /v1/qwssprst HTTP/1.0\r\nAuthorization: Bearer {TOKEN}\r\n"
            f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        session.terminal.wait(lambda: session.terminal.cancels)
        if not operator_stays:
            operator.close()
        session.terminal.close()
        assert not operator_stays or b"CPF3C55" in operator.recv(4096)
    eventually(lambda: gateway.jobs() == [])


@pytest.mark.parametrize("flag", [ATTENTION, SYSTEM_REQUEST])
def test_the_system_request_menu(gateway, flag):
    session = typing(gateway)
    terminal = session.terminal
    for option, key in [("3", "ENTER"), ("", "F12")]:
        session.expect_read(lambda: terminal.signal(flag))
        terminal.signal(flag)
        assert "90. Sign off" in terminal.text and gateway.jobs()[0]["status"] == "SRQ"
        if option:
            terminal.fill(*terminal.place, "7")
            session.press()
            assert "no such option" in terminal.text
            terminal.fill(*terminal.place, option)
            session.press()
            assert session.job in terminal.text and "SCREEN" in terminal.text
        session.press(key)
    assert terminal.cancels == 2 and session.answer()["fields"] == {"A": "UNSENT"}


def test_sign_off_from_the_request_line(gateway):
    session = typing(gateway)
    session.terminal.signal(SYSTEM_REQUEST, "90  ".encode("cp037"))
    session.terminal.wait_closed()
    assert "signed off" in session.application.receive()["error"]["text"]


def test_suspension_keeps_a_subfile_in_a_window(gateway):
    session = with_files(gateway, "B")
    gateway.add(
        "SCREEN",
        *screen("back"),
        record("S", "SFL"),
        field("N", "5A B", 2, 2),
        record(
            "C", "SFLCTL(S)", "SFLSIZ(9)", "SFLPAG(1)", "WINDOW(5 5 5 20)", "SFLDSP", "SFLDSPCTL"
        ),
    )
    session.application.call("open", file="SCREEN")
    session.write("R")
    for rrn in (1, 2):
        session.write("S", {"N": f"ROW{rrn}"}, rrn=rrn)
    session.exfmt("C")
    session.press("PAGEDOWN")
    active, lines = session.active(), session.terminal.lines
    session.expect_read(lambda: session.restore(session.suspend("0")))
    session.answer()
    handle = session.application.call("suspend", screen_image=True)["handle"]
    session.write("R", file="B")
    session.application.call("restore", handle=handle, screen_image=True)
    session.read("C")
    assert (session.active(), session.terminal.lines) == (active, lines)
    session.press("PAGEUP")
    assert "ROW1" in session.terminal.text
    session.answer()
    session.exfmt("R")
    assert session.terminal.text.strip() == "This is back"
