"""The real tn5250 client, under a tmux server of our own."""
import os
import subprocess

from .gateway import eventually

KEYS = {"Attn": "C-a", "SysReq": "C-c", "Reset": "C-r", "FieldExit": "C-k"}


class CursesClient:
    def __init__(self, folder, address, *options, rows=24, columns=80, latin_1=False):
        """tn5250 writes Latin-1, which only luit can turn into something that tmux keeps."""
        self.socket = folder / "tmux"
        self.rows = rows
        self.tmux(
            "-f",
            "/dev/null",
            "-u",
            "new-session",
            "-d",
            "-x",
            columns,
            "-y",
            rows + 1,
            *["luit", "-encoding", "ISO-8859-1"] * latin_1,
            "env",
            "TERM=screen",
            "LC_ALL=C",
            f"HOME={folder}",
            "tn5250",
            *options,
            address,
        )

    def tmux(self, *arguments, check=True):
        return subprocess.run(
            ["tmux", "-S", self.socket, *map(str, arguments)],
            check=check,
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            capture_output=True,
            text=True,
        ).stdout

    @property
    def lines(self):
        """Without the client's status line."""
        return [line.rstrip() for line in self.tmux("capture-pane", "-p").split("\n")[: self.rows]]

    def wait_for(self, text, absent="\0"):
        def shows():
            screen = "\n".join(self.lines)
            return text in screen and absent not in screen

        try:
            eventually(shows)
        except AssertionError:
            raise AssertionError(f"no {text!r} on:\n" + "\n".join(self.lines)) from None

    def press(self, *keys):
        self.tmux("send-keys", *(KEYS.get(key, key) for key in keys))

    def type(self, text):
        self.tmux("send-keys", "-l", text)

    def close(self):
        self.tmux("kill-server", check=False)
