"""Runs the built daemon, and plays its application and its operator."""
import hashlib
import http.client
import json
import os
import pathlib
import re
import select
import signal
import socket
import subprocess
import threading
import time
import urllib.parse

from .dds import source
from .terminal import PATIENCE, Terminal

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("GATE5250_BUILD", ROOT / "build")).resolve()
SHARED = ROOT.parent / "shared"
TOKEN = "the-administrator's-token"

# A broken invariant ends one job in service. In a test it must end the daemon.
os.environ["GATE5250_ABORT_ON_BUG"] = "1"

CONFIG = """
[gateway]
{gateway}
[listener plain]
address = 127.0.0.1:0
service = {services}
{listener}
[{kind} main]
{application}
{libraries}
sign_on = {sign_on}
[management]
address = 127.0.0.1:0
socket = socket
{management}
[operator admin]
token_sha256 = {digest}
special_authority = *JOBCTL
allow = screens control recordings
{extra}
"""


def digest(token):
    return hashlib.sha256(token.encode()).hexdigest()


def eventually(condition, patience=PATIENCE):
    """For what has no event to wait on, such as a process going away."""
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def is_asleep(process):
    return "State:\tS" in pathlib.Path(f"/proc/{process.pid}/status").read_text()


def run(program, *arguments, **options):
    result = subprocess.run(
        [BUILD / program, *map(str, arguments)],
        capture_output=True,
        timeout=PATIENCE,
        **{"text": True, **options},
    )
    assert "Sanitizer" not in str(result.stderr) and "runtime error" not in str(result.stderr)
    return result


class Application:
    def __init__(self, connection):
        connection.settimeout(PATIENCE)
        self.socket = connection
        self.replies = connection.makefile("rb")
        self.greeting = self.receive()

    def send(self, op, **members):
        self.socket.sendall(json.dumps({"op": op, **members}).encode() + b"\n")

    def receive(self):
        line = self.replies.readline()
        return json.loads(line) if line else None

    def has_reply(self):
        return bool(select.select([self.socket], [], [], 0)[0])

    def call(self, op, **members):
        self.send(op, **members)
        reply = self.receive()
        assert reply["ok"], reply
        return reply

    def refused(self, op, **members):
        self.send(op, **members)
        reply = self.receive()
        assert not reply["ok"]
        return reply["error"]["id"]

    def close(self):
        self.replies.close()
        self.socket.close()


class Session:
    """A terminal and its application. Records are in the file SCREEN unless one is named."""

    def __init__(self, gateway, terminal, application):
        self.gateway, self.terminal, self.application = gateway, terminal, application
        self.job = application.greeting["job"]

    def call(self, op, record, fields=None, on=(), file="SCREEN", **members):
        return self.application.call(
            op, file=file, record=record, fields=fields or {}, indicators=list(on), **members
        )

    def refused(self, op, record, fields=None, on=(), file="SCREEN", **members):
        return self.application.refused(
            op, file=file, record=record, fields=fields or {}, indicators=list(on), **members
        )

    def write(self, *arguments, **members):
        return self.call("write", *arguments, **members)

    def expect_read(self, action):
        reads = self.terminal.reads
        result = action()
        self.terminal.wait(lambda: self.terminal.reads > reads)
        return result

    def exfmt(self, record, fields=None, on=(), file="SCREEN", **members):
        """Returns when the user could press a key."""
        self.expect_read(
            lambda: self.application.send(
                "exfmt",
                file=file,
                record=record,
                fields=fields or {},
                indicators=list(on),
                **members,
            )
        )

    def read(self, record, file="SCREEN", **members):
        self.expect_read(lambda: self.application.send("read", file=file, record=record, **members))

    def answer(self, key="ENTER", fields=None):
        """Presses a key that reaches the program, and returns the program's reply."""
        self.terminal.press(key, fields)
        reply = self.application.receive()
        assert reply["ok"], reply
        return reply

    def press(self, key="ENTER", fields=None):
        """Presses a key that the daemon keeps, and returns the message that it shows."""
        self.expect_read(lambda: self.terminal.press(key, fields))
        return self.terminal.message

    def output(self, format="OINF0200"):
        return self.gateway.get("/v1/qwsrtvoi", job=self.job, format=format)

    def active(self):
        """Name, type, rows, and the columns of a window."""
        return [
            tuple(entry.values())[: 6 if entry["type"] == "*WINDOW" else 4]
            for entry in self.output()["records"]
        ]

    def names(self):
        return [entry[0] for entry in self.active()]

    def screen(self):
        return self.gateway.get("/v1/screen", job=self.job)

    def suspend(self, image="1"):
        return self.gateway.post("/v1/qwssprst", job=self.job, function="0", screen_image=image)[
            "handle"
        ]

    def restore(self, handle, image="1"):
        self.gateway.post(
            "/v1/qwssprst", job=self.job, function="1", screen_image=image, handle=handle
        )

    def message(self, text):
        self.expect_read(lambda: self.gateway.post("/v1/message", job=self.job, text=text))


class Gateway:
    def __init__(self, folder):
        self.folder = folder
        self.process = None
        self.log = []
        self.logged = threading.Condition()
        self.terminals, self.applications = [], []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.settimeout(PATIENCE)
        for library in ("TEST", "OTHER"):
            (folder / "libraries" / library).mkdir(parents=True)

    def add(self, name, *entries, library="TEST"):
        path = self.folder / "libraries" / library / (name if "." in name else name + ".dspf")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source(*entries))
        return path

    def configure(self, **parts):
        parts.setdefault("application", "connect = 127.0.0.1:%d" % self.listener.getsockname()[1])
        usual = dict.fromkeys(("gateway", "listener", "management", "extra"), "")
        usual.update(kind="application", services="main", sign_on="none")
        usual.update(libraries="library_list = TEST OTHER")
        path = self.folder / "gate5250.conf"
        path.write_text(CONFIG.format(**{**usual, **parts}, digest=digest(TOKEN)))
        return path

    def start(self, env={}, **parts):
        command = [BUILD / "gate5250d", "-c", self.configure(**parts)]
        return self.launch(command, env={**os.environ, "TZ": "UTC", **env})

    def reload(self, outcome="reloaded /", **parts):
        def count():
            return sum(outcome in line for line in self.log)

        before = count()
        self.configure(**parts)
        self.process.send_signal(signal.SIGHUP)
        eventually(lambda: count() > before)

    def accept(self, terminal):
        self.applications.append(Application(self.listener.accept()[0]))
        return Session(self, terminal, self.applications[-1])

    def add_user(self, name, password, verb="add"):
        users = self.folder / "users"
        result = run("gate5250", "user", verb, name, "--users-file", users, input=password + "\n")
        assert result.returncode == 0, result.stderr

    def launch(self, command, **options):
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)
        self.reader = threading.Thread(target=self.follow_log, daemon=True)
        self.reader.start()
        self.wait_for_log("is ready")
        return self

    def follow_log(self):
        for line in self.process.stderr:
            with self.logged:
                self.log.append(line)
                self.logged.notify_all()

    def wait_for_log(self, pattern):
        def find():
            return next(filter(None, (re.search(pattern, line) for line in self.log)), None)

        with self.logged:
            assert self.logged.wait_for(find, PATIENCE), "".join(self.log)
            return find()

    def address(self, name="listener plain"):
        found = self.wait_for_log(rf"{name}: listening on \[?([\d.:]+)]?:(\d+)")
        return found[1], int(found[2])

    def children(self):
        tasks = pathlib.Path(f"/proc/{self.process.pid}/task").iterdir()
        return [int(word) for task in tasks for word in (task / "children").read_text().split()]

    def descriptors(self):
        return len(os.listdir(f"/proc/{self.process.pid}/fd"))

    def is_asleep(self):
        """A loop that spins never is."""
        return is_asleep(self.process)

    def resident(self):
        """In KB."""
        status = pathlib.Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1])

    def stop(self):
        for each in self.terminals + self.applications + [self.listener]:
            each.close()
        if self.process:
            self.process.terminate()
            status = self.process.wait(PATIENCE)
            self.reader.join(PATIENCE)
            self.process.stderr.close()
            assert status == 0 and "could not follow" not in "".join(self.log), "".join(self.log)
        assert [terminal.faults for terminal in self.terminals if terminal.faults] == []

    def terminal(self, listener="plain", kind=Terminal, **options):
        if not self.process:
            self.start()
        self.terminals.append(kind(self.address(f"listener {listener}"), **options))
        return self.terminals[-1]

    def session(self, *entries, open={}, **options):
        """With `entries`, they become the file SCREEN, which is opened."""
        session = self.accept(self.terminal(**options))
        if entries:
            self.add("SCREEN", *entries)
            self.applications[-1].call("open", file="SCREEN", **open)
        return session

    def request(self, method, path, body=None, token=TOKEN, headers={}):
        connection = http.client.HTTPConnection(*self.address("management"), timeout=PATIENCE)
        try:
            connection.request(
                method,
                path,
                body,
                {**headers, **({"Authorization": f"Bearer {token}"} if token else {})},
            )
            response = connection.getresponse()
            data = response.read()
        finally:
            connection.close()
        is_json = response.getheader("Content-Type") == "application/json" and data
        return response.status, json.loads(data) if is_json else data

    def try_get(self, path, token=TOKEN, headers={}, **parameters):
        return self.request(
            "GET", f"{path}?{urllib.parse.urlencode(parameters)}", None, token, headers
        )

    def try_post(self, path, token=TOKEN, **members):
        return self.request("POST", path, json.dumps(members), token)

    def get(self, path, **parameters):
        status, answer = self.try_get(path, **parameters)
        assert status == 200, answer
        return answer

    def post(self, path, **members):
        status, answer = self.try_post(path, **members)
        assert status == 200, answer
        return answer

    def jobs(self, **filters):
        return self.get("/v1/jobs", **filters)["jobs"]

    def command(self, *arguments, **options):
        return run(
            "gate5250",
            *arguments,
            **options,
            env={
                "GATE5250_URL": "http://%s:%d" % self.address("management"),
                "GATE5250_TOKEN": TOKEN,
            },
        )


def failure(result):
    status, answer = result
    return status, answer["error"]["id"]
