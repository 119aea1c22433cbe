"""gate5250 connect against the stand-in host, by script or under tmux."""
import contextlib
import shlex
import subprocess

from .curses_client import CursesClient
from .gateway import BUILD
from .terminal import PATIENCE


def start_script(address, steps, *options):
    """The steps are a list, or one string with semicolons between them."""
    process = subprocess.Popen(
        [BUILD / "gate5250", "connect", "--script", "-", "--timeout", str(PATIENCE)]
        + [*map(str, options), address],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )
    # A command that refuses its options may have ended before it is given its script.
    with contextlib.suppress(BrokenPipeError), process.stdin:
        process.stdin.write("\n".join(steps.split("; ") if isinstance(steps, str) else steps))
    process.stdin = None
    return process


def finish(process):
    try:
        output, errors = process.communicate(timeout=2 * PATIENCE)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def entry(row, column, length, format=0x4000, control="", attribute=0x24, data=b""):
    """An input field, with its field format word and control words."""
    words = format.to_bytes(2, "big") + bytes.fromhex(control)
    return bytes([0x11, row, column - 1, 0x1D]) + words + bytes([attribute, 0, length]) + data


class Window(CursesClient):
    """A tmux window that runs a command, and afterwards says how the terminal was left."""

    def __init__(self, folder, command, rows=25, columns=80, term="screen"):
        self.socket = folder / "tmux-connect"
        self.rows = rows
        self.pid_file = folder / "command.pid"
        words = shlex.join(map(str, command))
        inner = shlex.quote(f"echo $$ >{self.pid_file}; TERM={term} exec {words}")
        shell = (
            f"ulimit -c 0; trap : INT; modes=$(stty -g); sh -c {inner}; code=$?;"
            ' test "$modes" = "$(stty -g)" && echo "exit $code, modes kept"; exec cat'
        )
        size = ["-x", columns, "-y", rows]
        self.tmux("-f", "/dev/null", "-u", "new-session", "-d", *size, "sh", "-c", shell)

    def show(self, variables):
        return self.tmux("display-message", "-p", variables).strip()

    def paste(self, text):
        self.tmux("set-buffer", "--", text, ";", "paste-buffer", "-p")
