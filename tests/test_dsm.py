"""The Dynamic Screen Manager's calls. Their parameters and results are in tests/unit/dsm.c."""
import os
import socket
import subprocess

import pytest

from support.gateway import BUILD
from support.terminal import PATIENCE, Terminal, framed

LAST = "04110002"
WRITE = "04110008"


class Answering(Terminal):
    """Keeps each record in hex, and answers each that asks with the next of its answers."""

    def __init__(self, address, replies=(), **options):
        self.replies, self.streams = list(replies), []
        super().__init__(address, **options)

    def take_record(self, record):
        opcode, data = record[9], record[10:]
        if record[4] == 0x90 or data.startswith(b"\x04\xf3"):
            return super().take_record(record)
        self.streams.append(data.hex())
        if opcode in (3, 4, 6, 8) and self.replies:
            self.send(framed(bytes.fromhex(self.replies.pop(0)), 4 if opcode == 4 else 3))


def streams(gateway, test, **options):
    gateway.start(application=f"command = {BUILD}/tests/unit/dsm {test}")
    terminal = gateway.terminal(kind=Answering, **options)
    gateway.wait_for_log(r"application: \[  PASSED  ] 1 test")
    terminal.wait(lambda: LAST in terminal.streams)
    return terminal.streams[: terminal.streams.index(LAST)]


def packed(*expected):
    return [each.replace(" ", "") for each in expected]


def test_the_structures_have_ibms_layout(gateway):
    assert streams(gateway, "layouts") == []


def test_direct_operations_send_the_commands_that_ibm_names(gateway):
    assert streams(gateway, "direct_output") == packed(
        "0440",
        "0423 03 02 14",  # This, the next and the last are as recorded on an IBM i.
        "0423 83 02 14",
        WRITE + "110509 3a c889 20",
        WRITE + "110150 28 c1",
        WRITE + "110101 c1",
        WRITE + "111850 c1",
        WRITE + "110303 10 0002 11c1",
        WRITE + "110301 020402 60",
        WRITE + "110402 020409 00",
        WRITE + "140607",
        WRITE + "130607",
        "04110004",
        "0421 130607 22 d596",
        "0450",
        "04fe",
    )
    warning = "could not follow a record that was sent: code 10030101"
    gateway.wait_for_log(warning)
    gateway.log[:] = [line for line in gateway.log if warning not in line]


def test_stored_operations_share_a_write_and_follow_a_stored_clear(gateway):
    assert streams(gateway, "stored_output", type="IBM-3477-FC") == packed(
        "042000" + WRITE + "111b63 1d 4500 b1a0 38 0003 111b64 f1 021b66 f0",
        "04112000 111b63 1d 6000 b1a0 38 0003 110202 15 000e d951 0000000208 0501803838",
    )


def test_a_bad_parameter_sends_nothing(gateway):
    assert streams(gateway, "refusals") == []


def test_reads_and_their_buffers(gateway):
    typed = "050cf1 11050a c151 111111 f7"
    replies = [typed] * 3 + ["050cf1", "140700 c1c2c3404040"] + ["140700 11050a 00c2"] * 2
    replies += ["20c1" * 960, "140700", "0101bc"]
    sent = streams(gateway, "reads", replies=replies)
    assert sent[1:] == packed(
        *"04820000 0452e000 04520000 0472 0483 0483 0462 0472 04520000".split()
    )


def test_a_saved_screen_is_sent_back_as_it_came(gateway):
    first, second = "041200aa", "041200bb"
    sent = streams(gateway, "saving", replies=[first, second, second])
    assert sent == ["0402", first, first, "0402", second, "0402"]


def test_a_copy_of_commands_is_appended(gateway):
    sent = streams(gateway, "copying", type="IBM-3477-FC", replies=["140700 c1c2c3"])
    assert sent == packed(
        "042000" + WRITE + "110202 15 000e d951 0000000208 0501803838 111b64 c1", "0472"
    )


def test_text_goes_into_the_jobs_code_page(gateway):
    sent = streams(gateway, "text", environ={"CODEPAGE": "273", "CHARSET": "697", "KBDTYPE": "AGB"})
    cells = [each.encode("cp273").hex() for each in ("ä[", "ä  ", "ö üßéäÃ", "ä")]
    assert sent == [WRITE + "110101" + each for each in cells + ["28c1"]]


def test_double_byte_text(gateway):
    japanese = {"CODEPAGE": "1027", "CHARSET": "1172", "KBDTYPE": "JPB"}
    replies = ["0101f1 11050a 0e45620f"] * 2
    sent = streams(
        gateway, "double_byte_text", type="IBM-5555-C01", environ=japanese, replies=replies
    )
    assert sent[0] == WRITE + "110101c10e45620f"


def test_an_environment_chooses_attributes_and_a_help_key(gateway):
    sent = streams(gateway, "environments", replies=["0101bc"])
    assert sent == [WRITE + "11020122c1", "04520000"]


@pytest.mark.parametrize("waiting", [None, b"", b'{"protocol":"other"}\n'])
@pytest.mark.parametrize("variable", ["LISTEN_FDS", "GATE5250_JOB"])
def test_another_descriptor_3_is_left_alone(folder, variable, waiting):
    """It is a listening socket, or a connection on which a peer has sent `waiting`."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with socket.create_connection(listener.getsockname()) as peer, listener.accept()[0] as own:
            peer.sendall(waiting or b"")
            result = subprocess.run(
                ["sh", "-c", 'exec "$0" "*" 3<&0', BUILD / "tests/unit/apis"],
                stdin=listener if waiting is None else own,
                env={**os.environ, variable: "1", "GATE5250_SOCKET": str(folder / "absent")},
                capture_output=True,
                text=True,
                timeout=PATIENCE,
            )
            assert "No answer from gate5250d at" in result.stderr
            peer.sendall(b"!")
            peer.shutdown(socket.SHUT_WR)
            assert own.makefile("rb").read() == (waiting or b"") + b"!"
