"""Readers of the event stream and of the metrics."""
import http.client
import json
import re
import urllib.parse

from .gateway import TOKEN
from .terminal import PATIENCE


class Events:
    def __init__(self, gateway, token=TOKEN, after=None, **filters):
        self.connection = http.client.HTTPConnection(
            *gateway.address("management"), timeout=PATIENCE
        )
        headers = {"Authorization": f"Bearer {token}"}
        if after is not None:
            headers["Last-Event-ID"] = str(after)
        self.connection.request(
            "GET", "/v1/events?" + urllib.parse.urlencode(filters), None, headers
        )
        self.response = self.connection.getresponse()
        assert self.response.getheader("Content-Type") == "text/event-stream"
        gateway.applications.append(self)

    def next(self):
        """None at the end of the stream."""
        while line := self.response.readline().decode():
            name, _, value = line.rstrip("\n").partition(": ")
            if name == "id":
                self.last_id = int(value)
            elif name == "data":
                return json.loads(value)

    def types(self, count):
        return [self.next()["type"] for _ in range(count)]

    def close(self):
        self.connection.close()


def metrics(gateway, token=TOKEN):
    """By the series' name with its labels, from which the quotes are dropped."""
    text = gateway.get("/metrics", token=token).decode()
    samples = re.findall(r"^([^#].*) (\S+)$", text, re.M)
    return {name.replace('"', ""): float(value) for name, value in samples}
