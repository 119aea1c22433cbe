"""Requests that are too large for the management port."""
import http.client
import json
import socket

import pytest

from support.certificates import client_context
from support.terminal import PATIENCE


@pytest.mark.parametrize("tls", [False, True])
def test_a_refusal_for_size_names_the_limit_in_json(gateway, certificate, tls):
    def ask(request):
        with socket.create_connection(gateway.address("management"), PATIENCE) as connection:
            if tls:
                context = client_context(certificate)
                connection = context.wrap_socket(connection, server_hostname="localhost")
            with connection:
                connection.sendall(request)
                response = http.client.HTTPResponse(connection)
                response.begin()
                assert response.getheader("Content-Type") == "application/json"
                return response.status, json.loads(response.read())["error"]["text"]

    gateway.start(management=certificate[0] if tls else "")
    post = b"POST /v1/end HTTP/1.1\r\n"
    for request in (
        post + b"Content-Length: 65537\r\n\r\n",
        post + b"Expect: 100-continue\r\nContent-Length: 65537\r\n\r\n",
        post + b"Content-Length: 8000000\r\n\r\n" + b" " * 8000000,
        post + b"Transfer-Encoding: chunked\r\n\r\n" + (b"8000\r\n" + b" " * 0x8000 + b"\r\n") * 3,
        post + b"Transfer-Encoding: chunked\r\n\r\n" + b"0" * 1000000,
        post + b"Transfer-Encoding: chunked\r\n\r\n1\r\n \r\n1;" + b"x" * 1000000,
    ):
        assert ask(request) == (413, "A request's body has at most 65536 bytes.")
    for request in (
        b"GET /v1/jobs?user=" + b"A" * 20000 + b" HTTP/1.1\r\n\r\n",
        b"GET /healthz HTTP/1.1\r\nCookie: " + b"A" * 20000 + b"\r\n\r\n",
    ):
        status, text = ask(request)
        assert status == 400 and "16384 bytes" in text
    assert ask(post + b"Expect: miracles\r\nContent-Length: 2\r\n\r\n{}")[0] == 417
