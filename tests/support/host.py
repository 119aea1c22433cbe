"""Stands in for an IBM i: it negotiates as the captures do, and then sends what a test says."""
import socket

from .terminal import END, IAC, PATIENCE, SB, SE, framed

SEED = bytes.fromhex("7db0312edf780e81")
ENVIRON_REQUEST = b"\x27\x01\x03IBMRSEED" + SEED + b"\x00\x03"
READ = bytes.fromhex("04520000")


def at(row, column, text, attribute=0x20, codec="cp037"):
    """Text with its attribute before it, padded with a null in the manner of a real host."""
    return bytes([0x11, row, column - 1, attribute]) + text.encode(codec) + b"\x20\0"


def input_field(row, column, length, attribute=0x24, control=b""):
    return bytes([0x11, row, column - 1, 0x1D, 0x40, 0]) + control + bytes([attribute, 0, length])


def screen(*orders, clear=b"\x04\x40"):
    return clear + b"\x04\x11\x00\x08" + b"".join(orders) + READ


def startup(code, device):
    text = f"{code}{'HOST':8}{device:10}".encode("cp037")
    return bytes.fromhex("004912a090000560060020c0003d0000") + text + bytes(35) + b"\xff\xef"


class HostSession:
    def __init__(self, connection):
        connection.settimeout(PATIENCE)
        self.socket = connection
        self.stream = connection.makefile("rb")

    def byte(self):
        return self.stream.read(1)[0]

    def next(self):
        """A record, an option as (verb, option), or a sub-negotiation as (SB, body)."""
        data = bytearray()
        while True:
            byte = self.byte()
            command = self.byte() if byte == IAC else IAC
            if command == IAC:
                data.append(byte)
            elif command in (END, SE):
                return bytes(data) if command == END else (SB, bytes(data))
            elif command != SB:
                return command, self.byte()

    def ask(self, body):
        self.socket.sendall(bytes([IAC, SB]) + body + bytes([IAC, SE]))

    def negotiate(self):
        self.socket.sendall(bytes.fromhex("fffd27fffd18"))
        offers = self.next() == (251, 0x27)
        assert self.next() == (251, 0x18)
        if offers:
            self.ask(ENVIRON_REQUEST)
        self.ask(b"\x18\x01")
        self.environ = self.next()[1][2:] if offers else None
        self.type = self.next()[1][2:].decode()
        self.socket.sendall(bytes.fromhex("fffd19fffb19fffd00fffb00"))
        assert [self.next() for _ in range(4)] == [(251, 0x19), (253, 0x19), (251, 0), (253, 0)]
        return self

    def send(self, data, opcode=3):
        self.socket.sendall(framed(data, opcode))

    def close(self):
        self.stream.close()
        self.socket.close()


class Host:
    def __init__(self):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.settimeout(PATIENCE)
        self.port = self.listener.getsockname()[1]
        self.sessions = []

    def accept(self, tls=None):
        connection = self.listener.accept()[0]
        connection.settimeout(PATIENCE)
        self.sessions.append(
            HostSession(tls.wrap_socket(connection, server_side=True) if tls else connection)
        )
        return self.sessions[-1]

    def close(self):
        for each in self.sessions + [self.listener]:
            each.close()


def start_relay(gateway, host, settings="", /, **parts):
    return gateway.start(
        kind="relay", application=f"host = 127.0.0.1:{host.port}\n{settings}", **parts
    )


class Relayed:
    """A terminal and its session on the host."""

    def __init__(self, gateway, host, **options):
        if not gateway.process:
            start_relay(gateway, host)
        self.gateway = gateway
        self.terminal = gateway.terminal(**options)
        self.host = host.accept().negotiate()

    @property
    def job(self):
        return self.gateway.jobs()[-1]["job"]

    def send(self, data, opcode=3):
        """Returns when the terminal has it."""
        count = len(self.terminal.records)
        self.host.send(data, opcode)
        self.terminal.wait(lambda: len(self.terminal.records) > count)

    def screen(self):
        return self.gateway.get("/v1/screen", job=self.job)

    def output(self):
        return self.gateway.get("/v1/qwsrtvoi", job=self.job, format="OINF0200")
