"""Ctrl-Z and Ctrl-C while the gate5250 command waits for a daemon, which the test plays."""
import os
import signal
import socket
import subprocess

import pytest

from support.certificates import make_certificate, server_context
from support.gateway import BUILD, PATIENCE, eventually, is_asleep

HEADER = b"HTTP/1.0 200 OK\r\n\r\n"


@pytest.fixture
def start():
    """Starts the command, and returns it with the daemon's end of its connection."""
    started = []

    def start(*arguments, scheme="http"):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(PATIENCE)
            url = f"{scheme}://localhost:{listener.getsockname()[1]}"
            command = [BUILD / "gate5250", *arguments, "--url", url]
            started.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
            connection = listener.accept()[0]
        connection.settimeout(PATIENCE)
        return started[-1], connection

    yield start
    for process in started:
        process.kill()
        process.communicate()


def wait_until_asleep(process):
    eventually(lambda: is_asleep(process))


def stop_and_continue(process):
    """Linux then fails a read that has a timeout with EINTR, as signal(7) says."""
    wait_until_asleep(process)
    process.send_signal(signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)
    process.send_signal(signal.SIGCONT)
    wait_until_asleep(process)


def test_watch_goes_on_after_a_stop(start):
    process, connection = start("watch", "--json", "--count", "2")
    with connection:
        connection.recv(4096)
        connection.sendall(HEADER + b'data: {"type":"start"}\n\n')
        assert process.stdout.readline() == '{"type":"start"}\n'
        stop_and_continue(process)
        connection.sendall(b'data: {"type":"end"}\n\n')
        assert (process.stdout.read(), process.wait(PATIENCE)) == ('{"type":"end"}\n', 0)


def test_a_request_over_tls_goes_on_after_stops(start, folder):
    certificate = make_certificate(folder)
    process, connection = start("health", "--ca-file", certificate[1], scheme="https")
    connection.recv(1, socket.MSG_PEEK)
    stop_and_continue(process)
    with server_context(certificate).wrap_socket(connection, server_side=True) as secured:
        secured.recv(4096)
        stop_and_continue(process)
        secured.sendall(HEADER + b'{"status":"ok"}')
    assert (process.stdout.read(), process.wait(PATIENCE)) == ("ok\n", 0)


def test_ctrl_c_ends_top_while_the_daemon_is_silent(start):
    process, connection = start("top")
    with connection:
        connection.recv(4096)
        wait_until_asleep(process)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0
