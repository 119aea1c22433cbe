"""Recordings: what is kept and what never is, playing, searching, deleting, and a failing disk."""
import json
import os
import pty
import resource
import select
import subprocess

import pytest

from support.dds import field, record, text
from support.gateway import BUILD, TOKEN, eventually, failure
from support.history import (
    HISTORY,
    SCREEN,
    database,
    ended,
    found,
    halt,
    hang_up,
    is_on_disk,
    operator,
    screens,
    start,
)
from support.host import Relayed, at, input_field, screen, start_relay, startup
from support.monitoring import metrics
from support.terminal import PATIENCE, Wire, framed

ALL = "record_users = *"
NOTICE = "This session is recorded."
SIGN_ON = screen(
    at(1, 36, "Sign On"),
    at(2, 48, "System  . . . . . :   HOST"),
    at(3, 48, "Subsystem . . . . :   QINTER"),
    at(4, 48, "Display . . . . . :   DSP01"),
    at(6, 17, "User  . . . . . . . . . . . . . ."),
    input_field(6, 53, 10),
    at(7, 17, "Password  . . . . . . . . . . . ."),
    input_field(7, 53, 10, 0x27),
    *(input_field(row, 53, 10) for row in (8, 9, 10)),
    at(24, 40, "(C) COPYRIGHT IBM CORP. 1980, 2021."),
)
MENU = screen(at(1, 2, "MAIN"), at(1, 30, "IBM i Main Menu"), input_field(20, 7, 153))


def ask(session, typed="", key="ENTER", shown=""):
    session.exfmt("ASK", {"NUMBER": shown})
    if typed:
        session.terminal.fill(3, 2, typed)
    session.answer(key)


def show(session, note):
    session.exfmt("SHOW", {"NOTE": note})
    session.answer()


def recorded(gateway, **options):
    if not gateway.process:
        start(gateway, ALL)
    return gateway.session(*SCREEN, **options)


def relayed(gateway, host, rules, **options):
    start_relay(gateway, host, rules, extra=HISTORY)
    return Relayed(gateway, host, **options)


def sign_on(session, user):
    session.send(SIGN_ON)
    session.terminal.fill(6, 53, user)
    session.terminal.fill(7, 53, "SESAME77")
    session.terminal.press("ENTER")
    session.host.next()


def test_a_screen_is_kept_with_its_name_what_was_typed_and_the_key(gateway):
    session = recorded(gateway)
    session.exfmt("ASK", {"NUMBER": "INV1", "PIN": "SHOWNPIN"})
    session.terminal.fill(3, 2, "Inv40417")
    session.terminal.fill(4, 2, "TYPEDPIN")
    session.answer("F3")
    session.exfmt("SHOW", {"NOTE": "Northside Bakery"})
    live = session.screen()

    first, second = screens(gateway, session.job)
    assert [first[name] for name in ("index", "file", "record", "screen", "key")] == [
        0,
        "SCREEN",
        "ASK",
        "SCREEN/ASK",
        "F3",
    ]
    assert first["lines"][:4] == [" Which invoice", "", " Inv40417", ""]
    assert first["typed"] == [dict(row=3, column=2, length=30, text="Inv40417", was="INV1")]
    assert (second["key"], second["lines"], second["runs"]) == ("", live["lines"], live["runs"])
    assert gateway.jobs()[0]["recorded"]
    assert is_on_disk(gateway, "Inv40417")
    assert not is_on_disk(gateway, "SHOWNPIN") and not is_on_disk(gateway, "TYPEDPIN")
    halt(gateway)
    assert screens(start(gateway), session.job) == [first, second]


@pytest.mark.parametrize(
    "rules, expected",
    [
        ("", []),
        ("record_users = QSECOFR ADM*", []),
        ("record_users = X q*", ["DESK1", "DOCK1"]),
        ("record_devices = desk*", ["DESK1"]),
    ],
)
def test_only_the_jobs_that_a_rule_picks_are_recorded(gateway, rules, expected):
    start(gateway, rules)
    for device in ("DESK1", "DOCK1"):
        ask(gateway.session(*SCREEN, devices=[device]), "INV40417")
    assert [job["device"] for job in gateway.jobs() if job["recorded"]] == expected
    assert [each for each in ("DESK1", "DOCK1") if screens(gateway, each)] == expected
    assert is_on_disk(gateway, "INV40417") == bool(expected)


def test_without_a_folder_recordings_are_in_memory(gateway):
    gateway.start(libraries="library_list = TEST\nrecord_devices = DESK*")
    desk, dock = (gateway.session(*SCREEN, devices=[name]) for name in ("DESK", "DOCK"))
    ask(desk, "INV40417")
    assert found(gateway, "inv4") == [(desk.job, 0)] and screens(gateway, dock.job) == []


def test_an_error_message_and_a_screen_without_a_key_are_kept(gateway):
    entries = record("ASK"), field("N", "2Y0 B", 3, 2, "RANGE(1 5)")
    entries += record("WAIT", "FRCDTA"), text(1, 2, "Posting")
    session = start(gateway, ALL).session(*entries)
    session.write("WAIT")
    session.terminal.wait(lambda: "Posting" in session.terminal.text)
    session.exfmt("ASK")
    session.terminal.fill(3, 2, "9")
    message = session.press()
    session.terminal.fill(3, 2, "3")
    session.answer()
    waiting, refused, mended = screens(gateway, session.job)
    assert (waiting["lines"][0], waiting["key"]) == (" Posting", "")
    assert [each["typed"][0]["text"].strip() for each in (refused, mended)] == ["9", "3"]
    assert message.strip() in mended["lines"][-1]


def test_the_notice_comes_before_an_applications_first_screen(gateway):
    session = start(gateway, f"{ALL}\nrecord_notice = {NOTICE}").session()
    gateway.add("SCREEN", *SCREEN)
    session.application.send("open", file="SCREEN")
    session.application.send("exfmt", file="SCREEN", record="ASK")
    session.terminal.wait_for_read(NOTICE)
    assert screens(gateway, session.job) == []
    assert not any("invoice".encode("cp037") in each for each in session.terminal.records)
    session.terminal.press("ENTER")
    session.terminal.wait_for_read("Which invoice")
    assert [each["record"] for each in screens(gateway, session.job)] == ["ASK"]


def test_the_notice_comes_between_a_hosts_startup_response_and_its_first_screen(gateway, host):
    rules = f"record_devices = DSP*\nrecord_notice = {NOTICE}"
    session = relayed(gateway, host, rules, environ={"IBMSENDCONFREC": "YES"})
    session.host.socket.sendall(startup("I902", "DSP01") + framed(MENU))
    session.terminal.wait_for_read(NOTICE)
    assert not any("Menu".encode("cp037") in each for each in session.terminal.records)
    session.terminal.press("ENTER")
    session.terminal.wait_for_read("Main Menu")
    session.terminal.press("F3")
    assert session.host.next()[12] == 0x33
    (menu,) = screens(gateway, session.job)
    assert "Main Menu" in menu["lines"][0] and menu["key"] == "F3"


def test_a_hosts_user_is_recorded_from_the_notice_until_another_signs_on(gateway, host):
    session = relayed(gateway, host, f"record_users = ADM*\nrecord_notice = {NOTICE}")
    sign_on(session, "ADMIN1")
    session.host.send(MENU)
    session.terminal.wait_for_read(NOTICE)
    session.terminal.press("ENTER")
    session.terminal.wait_for_read("Main Menu")
    session.terminal.fill(20, 7, "x" * 68 + " PAYROLLMASTER")
    session.terminal.press("ENTER")
    session.host.next()
    sign_on(session, "CLERK")
    session.send(screen(at(1, 30, "Private matters"), input_field(20, 7, 10)))
    menu, _ = screens(gateway, session.job)
    assert "Main Menu" in menu["lines"][0]
    # The word is broken over two rows.
    assert found(gateway, "payrollmaster") == [(session.job, 0)]
    assert found(gateway, "private") == []


def test_a_name_that_the_host_refuses_is_not_recorded(gateway, host):
    session = relayed(gateway, host, "record_devices = *")
    sign_on(session, "HUNTER22")
    session.send(screen(at(24, 2, "CPF1120 - User does not exist."), clear=b""))
    session.terminal.fill(6, 53, "ALICE     ")
    session.terminal.press("ENTER")
    session.host.next()
    session.send(MENU)
    refused, accepted, _ = screens(gateway, session.job)
    assert (refused["key"], refused["typed"]) == ("ENTER", [])
    assert accepted["lines"][5].endswith("ALICE") and found(gateway, "alice") == [(session.job, 1)]
    assert not is_on_disk(gateway, "HUNTER22") and not is_on_disk(gateway, "SESAME77")


def test_nothing_typed_on_an_uncertain_screen_is_kept(gateway, host):
    session = relayed(gateway, host, "record_devices = *", kind=Wire)
    session.send(MENU)
    session.send(b"\x04\x99")
    session.send(screen(at(2, 2, "Still shown"), clear=b""))
    session.terminal.send(framed(b"\x14\x07\xf1\x11\x14\x07" + "MAYBESECRET".encode("cp037")))
    session.host.next()
    last = screens(gateway, session.job)[-1]
    assert last["uncertain"] and last["key"] == "ENTER" and "Still shown" in last["lines"][1]
    assert not is_on_disk(gateway, "MAYBESECRET")


def test_a_hide_area_is_kept_neither_as_shown_nor_as_typed(gateway, host):
    hiding = "[screen Pay]\ntext = 1 30 Payroll*\nhide = 5 20 11\nhide = 6 20 11\n"
    start_relay(gateway, host, ALL, extra=HISTORY + hiding)
    session = Relayed(gateway, host)
    fields = input_field(6, 20, 11), input_field(7, 20, 11)
    session.send(screen(at(1, 30, "Payroll"), at(5, 20, "SALARY98765"), *fields))
    session.terminal.fill(6, 20, "BONUS4321")
    session.terminal.fill(7, 20, "APPROVED")
    session.terminal.press("ENTER")
    session.host.next()
    (pay,) = screens(gateway, session.job)
    assert pay["screen"] == "Pay" and is_on_disk(gateway, "APPROVED")
    assert not is_on_disk(gateway, "SALARY98765") and not is_on_disk(gateway, "BONUS4321")


def test_a_search_finds_what_was_shown_or_typed_by_a_words_beginning(gateway):
    typist, reader = recorded(gateway), recorded(gateway, devices=["DESK"])
    ask(typist, "inv40417")
    ask(typist, "Other", shown="OLD-991")
    show(reader, "Nothing")
    show(reader, "Paid: INV40417, Müller OR Söhne")
    both = [(reader.job, 1), (typist.job, 0)]
    for wanted in ["INV40417", "inv404", " Inv40417 ", '"INV40417"', "inv4*", "(inv40417"]:
        assert found(gateway, wanted) == both, wanted
    for wanted in ["MÜLLER", "muller or s", "paid inv40417"]:
        assert found(gateway, wanted) == [(reader.job, 1)], wanted
    assert found(gateway, "old-99") == [(typist.job, 1)]
    nothing = ["40417", "inv40417 OR nothing", "NOT x", "text:inv40417", "inv40417 paid", '"', "*"]
    for wanted in nothing + ["NEAR(paid inv40417)", "'; DROP TABLE jobs; --", "inv404 müller"]:
        assert found(gateway, wanted) == [], wanted
    shown, typed = gateway.get("/v1/search", text="inv40417")["matches"]
    assert (shown["line"], shown["typed"]) == (" Paid: INV40417, Müller OR Söhne", False)
    assert (typed["line"], typed["row"], typed["typed"]) == (" inv40417", 3, True)
    assert found(gateway, "inv4", device="DESK") == found(gateway, "inv4", limit=1) == both[:1]
    assert found(gateway, "inv4", record="ASK", since="1h") == both[1:]
    assert found(gateway, "inv4", until="1h") == []
    for wrong in ["", " ", "x" * 257, b"\xff"]:
        assert failure(gateway.try_get("/v1/search", text=wrong)) == (400, "CPF4738")


def test_recordings_need_their_permission_and_each_use_is_logged(gateway):
    allowed = "special_authority = *JOBCTL\nallow = recordings"
    operators = operator("viewer", "special_authority = *JOBCTL", "allow = screens control")
    operators += operator("own", "allow = recordings")
    operators += operator("dock", allowed, "devices = DOCK*")
    start(gateway, ALL, extra=operators + operator("test", allowed, "files = TEST/SCREEN"))
    session = recorded(gateway)
    ask(session, "INV40417")
    gateway.add("PAY", record("PAY"), text(1, 2, "Salary INV40417"), library="OTHER")
    session.application.call("open", file="PAY")
    session.exfmt("PAY", file="PAY")

    assert failure(gateway.try_get("/v1/search", token="viewer", text="a")) == (403, "GWY0202")
    for token, error in [("viewer", "GWY0202"), ("own", "CPF3C57"), ("dock", "CPF2207")]:
        assert failure(gateway.try_get("/v1/recording", token=token, job=1)) == (403, error)
    assert found(gateway, "inv4", token="own") == found(gateway, "inv4", token="dock") == []
    assert len(found(gateway, "inv4")) == 2
    assert found(gateway, "inv4", token="test") == [(session.job, 0)]
    answer = gateway.get("/v1/recording", token="test", job=session.job)
    assert (len(answer["screens"]), answer["withheld"]) == (1, 1)
    assert "PAY" not in json.dumps(answer)
    gateway.wait_for_log(f"{session.job}: operator TEST plays its recording")
    gateway.wait_for_log('operator TEST searches the recordings for "inv4"')


def test_a_recording_comes_in_pages_and_the_command_prints_it_whole(gateway):
    session = recorded(gateway)
    for index in range(205):
        ask(session, f"INV{index:03}")
    page = gateway.get("/v1/recording", job=session.job, limit=2, **{"from": 7})
    assert [each["index"] for each in page["screens"]] == [7, 8]
    assert (page["next"], page["total"]) == (9, 205)
    hang_up(session)
    played = gateway.command("play", "1").stdout
    assert played.count("Key: ENTER") == 205 and 'Typed at 3,2: "INV204"' in played
    assert "=== Screen 0" not in gateway.command("play", "1", "--from", "200").stdout
    (match,) = gateway.command("search", "inv017").stdout.splitlines()[1:]
    assert match.split()[::2] == [session.job, "17", "INV017"]


def test_the_command_steps_through_a_recording_on_a_terminal(gateway):
    def press(keys, expected):
        seen = b""
        os.write(master, keys)
        while expected not in seen:
            assert select.select([master], [], [], PATIENCE)[0], seen
            seen += os.read(master, 65536)

    session = recorded(gateway)
    for index in range(205):
        ask(session, f"INV{index:03}")
    master, slave = pty.openpty()
    command = [BUILD / "gate5250", "play", "1"]
    env = {"GATE5250_TOKEN": TOKEN, "GATE5250_URL": "http://%s:%d" % gateway.address("management")}
    steps = [(b" ", 1), (b"\033[B", 11), (b"G", 204), (b"\033[D", 203), (b"g", 0)]
    # End and Home, by the terminfo entries of xterm, of tmux and the Linux console, and of rxvt.
    for end, home in [(b"OF", b"OH"), (b"[4~", b"[1~"), (b"[8~", b"[7~")]:
        steps += [(b"\033" + end, 204), (b"\033" + home, 0)]
    steps += [(b"\033[14~\033[18~ ", 1)]  # F4 and F7 are neither
    with subprocess.Popen(command, stdin=slave, stdout=slave, env=env) as play:
        try:
            press(b"", b"\033[0;93;7mINV000")
            for keys, index in steps:
                press(keys, b"INV%03d" % index)
            os.write(master, b"q")
            assert play.wait(PATIENCE) == 0
        finally:
            play.kill()
            os.close(master)
            os.close(slave)


def test_the_command_says_that_a_job_was_not_recorded(gateway):
    ask(gateway.session(*SCREEN))
    result = gateway.command("play", "1")
    assert result.returncode == 3 and "was not recorded" in result.stderr


def test_keep_deletes_old_screens_and_jobs_from_the_index_too(gateway):
    old, running = recorded(gateway), recorded(gateway)
    ask(old, "XYLOPHONE1")
    hang_up(old)
    ask(running, "QUARTZITE2")
    assert len(screens(gateway, running.job)) == 1
    with database(gateway) as connection:
        month = 31 * 86400 * 1000
        connection.execute("UPDATE frames SET time = time - ?", [month])
        connection.execute("UPDATE jobs SET ended = ended - ? WHERE ended > 0", [month])
    ask(running, "RECENTWORD")
    gateway.reload(libraries="library_list = TEST", extra=HISTORY)
    eventually(lambda: ended(gateway) == [])
    (kept,) = screens(gateway, running.job)
    assert (kept["index"], kept["missing_before"]) == (1, 1)
    assert found(gateway, "xylo") == found(gateway, "quartz") == []
    assert found(gateway, "recent") == [(running.job, 1)]
    assert not is_on_disk(gateway, "XYLOPHONE1") and not is_on_disk(gateway, "QUARTZITE2")

    gateway.reload(libraries="library_list = TEST", extra=HISTORY + "keep = 1ms")
    eventually(lambda: screens(gateway, running.job) == [])
    assert not is_on_disk(gateway, "RECENTWORD")


def test_a_search_and_deleting_go_over_the_end_of_an_index(gateway):
    session = recorded(gateway)
    assert screens(gateway, session.job) == []
    with database(gateway) as connection:
        row = "32765, 0, 0, 2e12, '', '', '', '', '', '', x'0300'"
        connection.execute(f"INSERT INTO frames VALUES ({row})")
    for word in ("WORDOLDEST", "WORDMIDDLE", "WORDNEWEST"):
        ask(session, word)
    assert found(gateway, "word") == [(session.job, index) for index in (2, 1, 0)]
    with database(gateway) as connection:
        connection.execute("UPDATE frames SET time = 1 WHERE number < 2")
    gateway.reload(libraries="library_list = TEST", extra=HISTORY)
    eventually(lambda: found(gateway, "word") == [(session.job, 2)])
    with database(gateway) as connection:
        assert connection.execute("SELECT number FROM volumes").fetchall() == [(1,)]
    assert not is_on_disk(gateway, "OLDEST") and not is_on_disk(gateway, "MIDDLE")


def noise(rows=20):
    return screen(*(at(row, 2, os.urandom(38).hex()) for row in range(2, 2 + rows)))


def test_max_size_deletes_the_oldest(gateway, host):
    start_relay(gateway, host, ALL, extra=HISTORY + "max_size = 256K")
    session = Relayed(gateway, host, kind=Wire)
    session.send(screen(at(1, 2, "OLDESTWORD")))
    assert len(found(gateway, "oldestword")) == 1
    for _ in range(300):
        session.send(noise())
    session.send(screen(at(1, 2, "NEWESTWORD")))
    assert len(found(gateway, "newestword")) == 1
    eventually(lambda: (gateway.folder / "history/history.db").stat().st_size <= 256 << 10)
    eventually(lambda: found(gateway, "oldestword") == [])
    indexes = [each["index"] for each in screens(gateway, session.job)]
    assert 20 < len(indexes) < 300 and indexes == list(range(indexes[0], 302))


def fill_disk(gateway, is_full=True):
    """No file of the daemon's can be written beyond its first byte."""
    limits = 1 if is_full else resource.RLIM_INFINITY, resource.RLIM_INFINITY
    resource.prlimit(gateway.process.pid, resource.RLIMIT_FSIZE, limits)


def test_a_failing_disk_stops_no_job_and_what_waited_is_written_later(gateway):
    session = recorded(gateway)
    ask(session, "BEFORE")
    assert found(gateway, "before")
    fill_disk(gateway)
    ask(session, "DURING")
    gateway.wait_for_log("cannot write the history")
    ask(session, "LATER")
    assert metrics(gateway)["gate5250_history_failing"] == 1
    fill_disk(gateway, False)
    gateway.wait_for_log("being written again")
    typed = [each["typed"][0]["text"] for each in screens(gateway, session.job)]
    assert typed == ["BEFORE", "DURING", "LATER"]
    assert metrics(gateway)["gate5250_lost_screens_total"] == 0


def test_what_the_queue_has_no_room_for_is_counted_and_marked(gateway, host):
    # Each cell changes the attribute or needs two bytes, so that few screens fill the queue.
    busy = screen(b"\x11\x01\x01" + b"\x22\x43" * 1780, clear=b"\x04\x20\x00")
    session = relayed(gateway, host, ALL, kind=Wire, type="IBM-3477-FC")
    session.send(busy)
    assert len(screens(gateway, session.job)) == 1
    fill_disk(gateway)
    count = 1
    while metrics(gateway)["gate5250_lost_screens_total"] == 0:
        for _ in range(100):
            session.terminal.send(framed(b"\x01\x01\xf1"))
            session.host.next()
            session.send(busy)
            count += 1
    fill_disk(gateway, False)
    eventually(lambda: metrics(gateway)["gate5250_history_queue_bytes"] == 0, 6 * PATIENCE)
    session.send(screen(at(1, 2, "Afterwards")))
    ((_, index),) = found(gateway, "afterwards")
    answer = gateway.get("/v1/recording", job=session.job, **{"from": index})
    figures = metrics(gateway)
    assert answer["lost"] == figures["gate5250_lost_screens_total"] > 0
    assert 0 < answer["screens"][0]["missing_before"] <= answer["lost"]
    assert figures["gate5250_recorded_screens_total"] + answer["lost"] >= count + 1


def test_a_job_that_must_be_recorded_ends_when_it_cannot_be(gateway):
    start(gateway, "record_devices = DESK\nrecord_required = yes")
    desk, dock = (gateway.session(*SCREEN, devices=[name]) for name in ("DESK", "DOCK"))
    ask(desk)
    assert screens(gateway, desk.job)
    fill_disk(gateway)
    ask(dock)
    gateway.wait_for_log("cannot write the history")
    desk.application.send("exfmt", file="SCREEN", record="ASK")
    desk.terminal.wait_for_read("must be recorded")
    ask(dock)
    fill_disk(gateway, False)
    eventually(lambda: gateway.try_get("/v1/ended_job", job=desk.job)[0] == 200)
    assert ended(gateway)[0]["reason_code"] == "not_recorded"
