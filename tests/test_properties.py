"""Seeded properties, the short fault run, and the fuzz targets on their seeds and findings."""
import json
import os
import pty
import random
import subprocess

import pytest

from support.dds import field, record, text
from support.gateway import BUILD, PATIENCE, run
from support.host import Relayed, at, input_field, screen
from support.terminal import Terminal, framed
from tools import fault_run, fuzz_seeds, random_walk

SEEDS = range(4)
ODD_VALUES = [2**31 - 1, -(2**31), 2**63 - 1, -(2**63), -1, 0, None, True, "", "\x1b", [None], {}]


@pytest.mark.parametrize("target", fuzz_seeds.SEEDS)
def test_a_fuzz_target_on_its_seeds_and_findings(folder, target):
    fuzz_seeds.write(folder)
    result = run(f"tests/fuzz/{target}", *(folder / target).iterdir())
    assert result.returncode == 0, result.stderr


def test_the_command_target_runs_on_a_terminal(folder):
    seed = folder / "top"
    seed.write_bytes(fuzz_seeds.answered("top", fuzz_seeds.ANSWERS["top"]))
    command = [BUILD / "tests/fuzz/command", seed]
    master, slave = pty.openpty()
    try:
        result = subprocess.run(command, stdout=slave, timeout=PATIENCE)
    finally:
        os.close(master)
        os.close(slave)
    assert result.returncode == 0


def with_one_value_replaced(value, odd):
    yield odd
    if isinstance(value, dict):
        for name, member in value.items():
            yield from ({**value, name: each} for each in with_one_value_replaced(member, odd))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            for each in with_one_value_replaced(item, odd):
                yield [*value[:index], each, *value[index + 1 :]]


def with_all_numbers_replaced(value, odd):
    return json.loads(json.dumps(value), parse_int=lambda _: odd)


@pytest.mark.parametrize("command", fuzz_seeds.ANSWERS)
def test_a_command_survives_any_value_in_an_answer(folder, command):
    """A fuzzer seldom makes a number at the edge of its type. An overflow shows under UBSan."""
    answers = fuzz_seeds.ANSWERS[command]
    paths = []
    for odd in ODD_VALUES:
        _, *changed = with_one_value_replaced(answers, odd)
        for each in [*changed, with_all_numbers_replaced(answers, odd)]:
            paths.append(folder / str(len(paths)))
            paths[-1].write_bytes(fuzz_seeds.answered(command, each))
    result = run("tests/fuzz/command", *paths)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("seed", [1, 2])
def test_a_short_random_walk(folder, seed):
    taken = random_walk.run(folder, [seed], episodes=15)
    assert {machine for machine, _, _ in taken} == {"life", "link", "holder", "awaited", "relay"}
    assert taken <= random_walk.allowed_changes()


def test_a_short_fault_run(gateway, second_gateway):
    fault_run.run(gateway, second_gateway, jobs=24, cuts=300, seed=1, upgrades=3)


def random_screen(chance):
    orders, position = [], 0
    while (position := position + chance.randrange(2, 120)) < 1800:
        row, column, length = position // 80 + 1, position % 80 + 2, chance.randrange(1, 100)
        attribute = chance.randrange(0x20, 0x40)
        words = "".join(chance.choices(chance.choice(["AB 1.", " ", "x"]), k=length))
        if chance.random() < 0.4:
            orders.append(input_field(row, column, length, attribute))
            orders.append(words[: chance.randrange(length + 1)].encode("cp037"))
        else:
            orders.append(at(row, column, words, attribute))
        position += length + 3
    return screen(*orders, bytes([0x13, chance.randrange(1, 25), chance.randrange(1, 81)]))


def appearance(terminal):
    with terminal.changed:
        fields = {start: dict(each) for start, each in terminal.fields.items()}
        return bytes(terminal.cells), fields, terminal.cursor, terminal.mask


@pytest.mark.parametrize("seed", SEEDS)
def test_redrawing_any_screen_gives_that_screen(gateway, host, seed):
    chance = random.Random(seed)
    relayed = Relayed(gateway, host)
    terminal = relayed.terminal
    for _ in range(25):
        relayed.send(random_screen(chance))
        drawn, reads = appearance(terminal), terminal.reads
        request = {"job": relayed.job, "screen_image": "0"}
        handle = gateway.post("/v1/qwssprst", function="0", **request)["handle"]
        terminal.clear(24, 80)
        gateway.post("/v1/qwssprst", function="1", handle=handle, **request)
        terminal.wait(lambda: terminal.reads > reads)
        assert appearance(terminal) == drawn and terminal.restores == 0


def interrupt(session, chance):
    """An operator's suspend and messages, with the restore anywhere among the user's Enters."""
    handle = session.suspend(chance.choice("01"))
    messages = [f"Note {number}" for number in range(chance.randrange(3))]
    for message in messages:
        session.message(message)
    restores_at = chance.randrange(len(messages) + 1)
    for left in range(len(messages), -1, -1):
        if left == restores_at:
            session.restore(handle, chance.choice("01"))
        if left > 0:
            session.terminal.wait_for_read(messages[left - 1])
            session.terminal.press("ENTER")


@pytest.mark.parametrize("saves", ["image", "slots"])
@pytest.mark.parametrize("seed", SEEDS)
def test_any_sequence_of_suspends_and_restores_gives_back_what_was_saved(gateway, seed, saves):
    chance = random.Random(seed)
    session = gateway.session(saves=saves)
    terminal, application = session.terminal, session.application
    idle = [f"FILE{number}" for number in range(6)]
    for row, name in enumerate(idle, 2):
        gateway.add(name, record("R"), text(1, 2, name), field("A", "9A B", row, row))
        application.call("open", file=name)
    saved = {}
    for step in range(40):
        if idle and (not saved or chance.random() < 0.55):
            name = idle.pop(chance.randrange(len(idle)))
            session.exfmt("R", {"A": str(step)}, file=name)
        else:
            handle = chance.choice(sorted(saved))
            name, cells = saved.pop(handle)
            application.call("restore", handle=handle, screen_image=True)
            session.read("R", file=name)
            terminal.wait(lambda: terminal.reading and bytes(terminal.cells) == cells)
        assert session.output()["file"] == name
        before = appearance(terminal)
        interrupt(session, chance)
        terminal.wait(lambda: terminal.reading and appearance(terminal) == before)
        session.answer()
        if chance.random() < 0.8:
            handle = application.call("suspend", screen_image=True)["handle"]
            saved[handle] = name, before[0]
        else:
            idle.append(name)


def send_in_pieces(connection, data, chance, between):
    """`between` is a round trip to the daemon, after which it has read the piece."""
    while data:
        length = chance.choice([1, 1, 2, 3, 7, 40])
        connection.sendall(data[:length])
        data = data[length:]
        between()


@pytest.mark.parametrize("seed", SEEDS)
def test_any_split_of_a_terminals_and_an_applications_bytes_gives_the_same(gateway, seed):
    def split(connection, data):
        send_in_pieces(connection, data, chance, lambda: gateway.get("/healthz"))

    class Stammering(Terminal):
        def send(self, data):
            split(self.socket, data)

    chance = random.Random(seed)
    session = gateway.session(
        record("R"), field("A", "9A B", 2, 2), kind=Stammering, devices=["DOCK1"]
    )
    request = {"op": "exfmt", "file": "SCREEN", "record": "R", "fields": {"A": "Größe"}}
    split(session.application.socket, json.dumps(request, ensure_ascii=False).encode() + b"\n")
    session.terminal.wait_for_read("Größe")
    reply = session.answer(fields=b"\x11\x02\x02\xc1\xff\xc2")
    assert (session.job, reply["fields"]) == ("000001/QUSER/DOCK1", {"A": "A B"})


@pytest.mark.parametrize("seed", SEEDS)
def test_any_split_of_a_hosts_bytes_gives_the_same(gateway, host, seed):
    chance = random.Random(seed)
    relayed = Relayed(gateway, host)
    stream = screen(at(1, 2, "Split"), b"\xff\xff\xef", input_field(9, 2, 255))
    relayed.send(stream)
    whole = relayed.screen()
    relayed.send(screen())
    send_in_pieces(relayed.host.socket, framed(stream), chance, lambda: gateway.get("/healthz"))
    relayed.terminal.wait_for_read("Split")
    assert relayed.terminal.records[-1] == (3, stream) and relayed.screen() == whole
