#!/usr/bin/env python3
"""A till that adds up amounts, on the JSON protocol and the standard library alone."""
import json
import socket
from decimal import Decimal
from typing import Any

JOB_DESCRIPTOR = 3
JOB_ENDED = "CPF5140"
BELOW_ZERO = 40


class Job:
    def __init__(self) -> None:
        self.stream = socket.socket(fileno=JOB_DESCRIPTOR).makefile("rw", encoding="utf-8")
        self.greeting: dict[str, Any] = json.loads(self.stream.readline())

    def call(self, op: str, **members: Any) -> dict[str, Any]:
        print(json.dumps({"op": op, **members}), file=self.stream, flush=True)
        line = self.stream.readline()
        if not line:
            raise SystemExit
        reply: dict[str, Any] = json.loads(line)
        if reply["ok"]:
            return reply
        error = reply["error"]
        raise SystemExit(None if error["id"] == JOB_ENDED else f"{error['id']}: {error['text']}")


def main() -> None:
    job = Job()
    job.call("open", file="TILL")
    total = Decimal(0)
    refused = False
    while True:
        reply = job.call(
            "exfmt",
            file="TILL",
            record="ENTRY",
            fields={"TOTAL": str(total)},
            indicators=[BELOW_ZERO] if refused else [],
        )
        if reply["key"] == "F3":
            return
        amount = Decimal(reply["fields"]["AMOUNT"])
        refused = total + amount < 0
        if not refused:
            total += amount


if __name__ == "__main__":
    main()
