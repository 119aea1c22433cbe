"""Choosing jobs by filters, and acting on all that are chosen."""
import subprocess

from support.dds import constant, record
from support.gateway import BUILD, TOKEN, digest, failure


def devices(gateway, **filters):
    return [job["device"] for job in gateway.jobs(**filters)]


def three_jobs(gateway):
    return [gateway.session(devices=[name]) for name in ("DOCK01", "DOCK02", "DESK01")]


def test_filters_take_generic_names_and_all(gateway):
    first = three_jobs(gateway)[0]
    gateway.add("ORDERS", record("MYWINDOW"), constant(1, 2, "'Hello'"))
    first.application.call("open", file="ORDERS")
    first.write("MYWINDOW", file="ORDERS")
    assert devices(gateway, device="dock*") == ["DOCK01", "DOCK02"]
    assert devices(gateway, device="D???01") == ["DOCK01", "DESK01"]
    assert devices(gateway, device="DOCK") == []
    assert len(devices(gateway, user="*all", status="*ALL", file="*ALL", record="*ALL")) == 3
    for file in "ORD*", "TEST/*ALL", "*LIBL/ORDERS", "*ALL/ORDERS", "T*/O*":
        assert devices(gateway, file=file) == ["DOCK01"]
    assert devices(gateway, file="TEST*") == devices(gateway, record="*WINDOW") == []
    assert devices(gateway, record="MYW*") == ["DOCK01"]


def test_a_repeated_filter_is_refused_and_not_dropped(gateway):
    gateway.session()
    result = gateway.command("end", "--device", "DOCK*", "--device", "Q*", "--yes")
    assert result.returncode == 2 and "--device can be given only once" in result.stderr
    assert len(gateway.jobs()) == 1


def test_an_unknown_status_is_refused(gateway):
    assert failure(gateway.start().try_get("/v1/jobs", status="BUSY")) == (400, "CPF4738")
    result = gateway.command("jobs", "--status", "BUSY")
    assert result.returncode != 0 and "DSPW" in result.stderr
    assert "256 bytes" in gateway.try_get("/v1/jobs", user="*" * 257)[1]["error"]["text"]


def test_a_message_goes_to_the_chosen_jobs(gateway):
    docks = three_jobs(gateway)[:2]
    result = gateway.command("message", "--device", "DOCK*", "Lunch", "time")
    assert (result.returncode, result.stdout) == (0, "Sent the message to 2 jobs.\n")
    for session in docks:
        session.terminal.wait_for_read("Lunch time")
        gateway.wait_for_log(f"{session.job}: operator ADMIN sends a message")
    assert devices(gateway, status="MSGW") == ["DOCK01", "DOCK02"]
    assert gateway.command("message", "*ALL", "Again").stdout == "Sent the message to 3 jobs.\n"
    assert gateway.command("message", "--user", "NOBODY", "Hello").returncode == 3


def test_a_message_takes_a_job_or_filters_but_not_both(gateway):
    session = gateway.session(devices=["DOCK01"])
    for line in (
        "message 1 --device DOCK* x",
        "message DESK01 --user QUSER --status DSPW two words",
        f"message --device DOCK* {session.job} x",
        "message 1/QUSER/DOCK01 x --device DOCK*",
    ):
        result = gateway.command(*line.split())
        assert result.returncode == 2 and "one JOB or filters, but not both" in result.stderr
    assert not any("sends a message" in line for line in gateway.log)
    for line in (
        "message --device DOCK* 5 minutes left",
        "message 5 minutes left --device DOCK*",
        "message 5 --device DOCK*",
        "message --device DOCK* 12/24/2026 is free",
        "--device DOCK* message -- -5 degrees",
    ):
        assert gateway.command(*line.split()).stdout == "Sent the message to 1 job.\n", line


def test_a_job_that_takes_no_message_is_named(gateway):
    full = three_jobs(gateway)[0]
    for number in range(16):
        full.message(f"Message {number}")
    answer = gateway.post("/v1/message", device="DOCK*", text="One more")
    assert (answer["done"], answer["refused"]) == (1, 1)
    assert answer["jobs"][0]["job"] == full.job and "16" in answer["jobs"][0]["error"]["text"]
    result = gateway.command("message", "--device", "DOCK*", "Yet another")
    assert result.returncode == 1 and full.job in result.stderr


def test_ending_many_asks_first(gateway):
    three_jobs(gateway)
    for reply in "", "n\n", "yellow\n":
        result = gateway.command("end", "--device", "DOCK*", input=reply)
        assert result.returncode == 1 and "End 2 jobs?" in result.stderr
    assert gateway.command("end", "--device", "DOCK*", "1").returncode == 2
    assert gateway.command("end", "--device", "", "--yes").returncode == 1
    assert len(devices(gateway)) == 3
    assert gateway.command("end", "DOCK*", input="y\n").stdout == "Ended 2 jobs.\n"
    assert devices(gateway) == ["DESK01"]
    assert gateway.command("end", "--user", "*ALL", "--yes").stdout == "Ended 1 job.\n"


def test_a_job_that_starts_during_the_question_is_not_ended(gateway):
    three_jobs(gateway)
    url = "http://%s:%d" % gateway.address("management")
    with subprocess.Popen(
        [BUILD / "gate5250", "end", "--device", "DOCK*", "--url", url],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={"GATE5250_TOKEN": TOKEN},
    ) as command:
        assert "DOCK01" in command.stderr.readline()
        gateway.session(devices=["DOCK03"])
        command.communicate("y\n")
    assert devices(gateway) == ["DESK01", "DOCK03"]


def test_a_choice_that_is_unclear_ends_nothing(gateway):
    job = three_jobs(gateway)[0].job
    for members in (
        {},
        {"user": ""},
        {"user": None},
        {"device": ["DOCK01"]},
        {"jobs": None},
        {"jobs": [1]},
        {"status": "BUSY"},
        {"job": job, "user": "*ALL"},
    ):
        assert gateway.try_post("/v1/end", **members)[0] == 400, members
    assert gateway.post("/v1/end", jobs=[]) == {"jobs": [], "done": 0, "refused": 0}
    assert len(devices(gateway)) == 3


def test_only_jobs_within_the_operators_authority_are_ended(gateway):
    gateway.start(
        extra=f"[operator dock]\ntoken_sha256 = {digest('dock')}\nspecial_authority = *JOBCTL\n"
        "allow = control\ndevices = DOCK*\nfiles = OTHER/*"
    )
    secret = gateway.session(record("MAIN"), constant(1, 2, "'Pay'"), devices=["DOCK09"])
    secret.write("MAIN")
    three_jobs(gateway)
    assert gateway.post("/v1/end", token="dock", record="MAIN")["jobs"] == []
    answer = gateway.post("/v1/end", token="dock", user="*ALL")
    assert (answer["done"], answer["jobs"][0]["error"]["id"]) == (2, "CPF2207")
    assert devices(gateway) == ["DOCK09", "DESK01"]


def test_more_jobs_than_one_turn_takes_are_all_reached(gateway):
    for _ in range(70):
        gateway.session()
    assert gateway.post("/v1/message", status="*ALL", text="Closing")["done"] == 70
    assert gateway.post("/v1/end", service="main")["done"] == 70
    assert devices(gateway) == []
