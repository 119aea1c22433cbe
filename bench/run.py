"""Measures gate5250 against HAProxy, and prints medians as the table of docs/performance.md."""
import argparse
import http.client
import json
import pathlib
import random
import select
import socket
import statistics
import tempfile
import threading
import time
from dataclasses import dataclass
from typing import Callable, Iterator

import history
import screens
from rig import TOKEN, Rig, Subject, fetch, prepare

BUSY_TERMINALS = 64
SECONDS = 1.5
WARM_UP = 0.2
TURNS = 9
TAIL_TURNS = 25  # A p99 swings by a factor of five from one sample to the next.
PAUSE = 2
PIPELINE = 50
DEMO_SCREENS = 5000
RARE_WORD = "Northside"

Sample = Callable[[], float]
Starter = Callable[[Rig], Subject]


@dataclass
class Figures:
    """The medians of two series of samples, and the median of the ratios of their pairs."""

    first: float
    second: float
    ratio: float

    @staticmethod
    def of(pairs: list[tuple[float, float]]) -> "Figures":
        first, second = (statistics.median(each) for each in zip(*pairs))
        return Figures(first, second, statistics.median(one / other for one, other in pairs))


@dataclass
class Row:
    """`target` bounds the ratio, or the figure if it stands alone."""

    measure: str
    unit: str
    figures: Figures | float
    target: float | None = None
    is_least: bool = False

    def __str__(self) -> str:
        if isinstance(self.figures, Figures):
            judged = self.figures.ratio
            cells = [self.amount(self.figures.first), self.amount(self.figures.second)]
            cells.append(f"{judged:.2f}")
        else:
            judged = self.figures
            cells = [self.amount(judged), "", ""]
        verdict = ""
        if self.target is not None:
            is_met = judged >= self.target if self.is_least else judged <= self.target
            verdict = f"{'≥' if self.is_least else '≤'} {self.target:g}"
            verdict += "" if is_met else ", **missed**"
        return "| " + " | ".join([self.measure, *cells, verdict]) + " |"

    def amount(self, figure: float) -> str:
        return f"{figure:,.{1 if figure < 100 else 0}f} {self.unit}"


@dataclass
class Bench:
    build: pathlib.Path
    folder: pathlib.Path
    runs: int | None
    jobs: int
    screens_to_search: int

    def rig(self) -> Rig:
        return Rig(self.build, self.folder)

    def turns(self, usual: int = TURNS) -> range:
        return range(self.runs or usual)

    def compare(self, one: Sample, other: Sample, turns: int = TURNS) -> Figures:
        """They take turns, so that the machine's drift falls on both of a pair alike."""
        return Figures.of([(one(), other()) for _ in self.turns(turns)])


def cpu_a_screen(rig: Rig, start: Starter, count: int, tls: bool = False) -> Sample:
    subject = start(rig)
    terminals = rig.terminals(subject, count, tls)
    terminals.begin(WARM_UP)
    terminals.outcome()

    def sample() -> float:
        before = subject.cpu_microseconds()
        terminals.begin(SECONDS)
        count = terminals.outcome().screens
        return (subject.cpu_microseconds() - before) / count

    return sample


def measure_cpu(bench: Bench) -> Iterator[Row]:
    cases: list[tuple[str, Starter, bool, float | None]] = [
        ("Relay, plain", Rig.relay, False, 1.15),
        ("Relay, TLS", Rig.relay, True, 1.15),
        ("Relay, with names, recognizing among 5,000 files", Rig.recognizing_relay, False, 1.15),
        ("Application's `exfmt`", Rig.application, False, 1.5),
    ]
    for name, start, tls, target in cases:
        with bench.rig() as rig:
            figures = bench.compare(
                cpu_a_screen(rig, start, BUSY_TERMINALS, tls),
                cpu_a_screen(rig, Rig.haproxy, BUSY_TERMINALS, tls),
            )
        yield Row(f"{name}: CPU a screen, against HAProxy", "µs", figures, target)


def measure_memory(bench: Bench) -> Iterator[Row]:
    def kilobytes_a_job(start: Starter, count: int = bench.jobs, tls: bool = False) -> Sample:
        def sample() -> float:
            with bench.rig() as rig:
                subject = start(rig)
                before = subject.kilobytes()
                terminals = rig.terminals(subject, count, tls)
                terminals.begin(SECONDS)
                terminals.outcome()
                return (subject.kilobytes() - before) / count

        return sample

    for name, sample, target in [
        ("relayed job", kilobytes_a_job(Rig.relay), 10),
        ("job with one open file", kilobytes_a_job(Rig.application), 12),
        ("relayed job over TLS", kilobytes_a_job(Rig.relay, bench.jobs // 4, True), None),
        ("HAProxy session", kilobytes_a_job(Rig.haproxy), None),
    ]:
        yield Row(f"Memory an idle {name}", "KB", sample(), target=target)


def measure_scale(bench: Bench) -> Iterator[Row]:
    cases: dict[str, Starter] = {"Relay": Rig.relay, "Application": Rig.application}
    many, few = bench.jobs, bench.jobs // 10
    for name, start in cases.items():
        with bench.rig() as rig:
            figures = bench.compare(cpu_a_screen(rig, start, many), cpu_a_screen(rig, start, few))
        yield Row(f"{name}: CPU a screen at {many:,} jobs, against {few:,}", "µs", figures, 1.2)


def measure_latency(bench: Bench) -> Iterator[Row]:
    def percentile_99(rig: Rig, start: Starter, paths: list[str]) -> Sample:
        subject = start(rig)
        terminals = rig.terminals(subject, bench.jobs)

        def sample() -> float:
            began = time.monotonic()
            terminals.begin(2 * PAUSE, PAUSE)
            for second in range(2 * PAUSE):
                time.sleep(max(0, began + second - time.monotonic()))
                for path in paths:
                    fetch(subject, path)
            return terminals.outcome().percentile_99

        return sample

    with bench.rig() as rig:
        figures = bench.compare(
            percentile_99(rig, Rig.relay, ["/metrics", "/v1/jobs"]),
            percentile_99(rig, Rig.haproxy, []),
        )
    name = f"p99 response at {bench.jobs:,} jobs while polled, against HAProxy"
    yield Row(name, "µs", figures, 3)


def measure_broadcast(bench: Bench) -> Iterator[Row]:
    def longest_wait(subject: Subject, path: str, body: dict[str, str]) -> float:
        """In milliseconds, of /healthz, which is asked without a pause until `path` is answered."""
        connection = http.client.HTTPConnection("127.0.0.1", subject.ports["management"])
        connection.request("POST", path, json.dumps(body), {"Authorization": f"Bearer {TOKEN}"})
        waits: list[float] = []
        while not waits or not select.select([connection.sock], [], [], 0)[0]:
            began = time.monotonic()
            fetch(subject, "/healthz")
            waits.append(time.monotonic() - began)
        done = json.loads(connection.getresponse().read())["done"]
        if done != bench.jobs:
            raise SystemExit(f"bench: {path} reached {done} jobs")
        return 1000 * max(waits)

    cases = {"message": {"user": "*ALL", "text": "Please sign off."}, "end": {"user": "*ALL"}}
    for name, body in cases.items():
        with bench.rig() as rig:
            subject = rig.relay()
            # These terminals never answer Cancel Invite, so no message gets as far as a screen.
            rig.terminals(subject, bench.jobs)
            wait = longest_wait(subject, f"/v1/{name}", body)
        yield Row(f"Longest wait for /healthz during `{name}` for {bench.jobs:,} jobs", "ms", wait)


def exchange(connection: socket.socket, requests: bytes, mark: bytes, count: int) -> None:
    """Sends all the requests at once, and reads until each has had a reply with that mark."""
    sender = threading.Thread(target=connection.sendall, args=[requests])
    sender.start()
    tail = b""
    while count > 0:
        data = connection.recv(1 << 20)
        if not data or b'"error"' in data:
            raise SystemExit(f"bench: a request failed: {data[:300]!r}")
        data = tail + data
        count -= data.count(mark)
        tail = data[1 - len(mark) :]
    sender.join()


def measure_queries(bench: Bench) -> Iterator[Row]:
    def requests_a_second(rig: Rig, jobs: int) -> Sample:
        subject = rig.application()
        rig.terminals(subject, jobs)
        requests = [
            f"GET /v1/qwsrtvoi?format=OINF0200&job={job['job']} HTTP/1.1\r\n"
            f"Authorization: Bearer {TOKEN}\r\n\r\n".encode()
            for job in json.loads(fetch(subject, "/v1/jobs"))["jobs"]
        ]

        def sample() -> float:
            with socket.create_connection(("127.0.0.1", subject.ports["management"])) as client:
                began, count = time.monotonic(), 0
                while time.monotonic() < began + SECONDS:
                    batch = b"".join(random.choices(requests, k=PIPELINE))
                    exchange(client, batch, b'"FORM"', PIPELINE)
                    count += PIPELINE
                return count / (time.monotonic() - began)

        return sample

    many, few = bench.jobs, bench.jobs // 100
    with bench.rig() as rig:
        figures = bench.compare(requests_a_second(rig, many), requests_a_second(rig, few))
    yield Row(f"QWSRTVOI requests at {many:,} jobs, against {few}", "a second", figures, 0.9, True)


def measure_subfile(bench: Bench) -> Iterator[Row]:
    def milliseconds(rows: int) -> Sample:
        requests = screens.subfile_load(rows).encode()

        def once() -> float:
            exchange(job, screens.subfile_load(0).encode(), b'"ok"', 1)
            began = time.perf_counter()
            exchange(job, requests, b'"ok"', rows + 1)
            return (time.perf_counter() - began) * 1000

        return lambda: statistics.median(once() for _ in range(9))

    with bench.rig() as rig, socket.create_server(("127.0.0.1", 0)) as listener:
        rig.connecting(rig.application(listener.getsockname()[1]), 1, 1, False)
        job = rig.ending.enter_context(listener.accept()[0])
        job.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        exchange(job, screens.request("open", file="ROWS").encode(), b'"ok"', 1)
        figures = bench.compare(milliseconds(9999), milliseconds(999))
    yield Row("Loading 9,999 subfile rows, against 999", "ms", figures, 11)


def measure_storm(bench: Bench) -> Iterator[Row]:
    count = bench.jobs // 4

    def storm(start: Starter) -> tuple[float, float]:
        with bench.rig() as rig:
            subject = start(rig)
            running = rig.terminals(subject, BUSY_TERMINALS)
            running.begin(4, 0.1)
            seconds = rig.connecting(subject, count, count, True).wait_for_screens()
            return seconds, running.outcome().longest / 1000

    turns = [(storm(Rig.relay), storm(Rig.haproxy)) for _ in bench.turns(1)]
    served = Figures.of([(ours[0], its[0]) for ours, its in turns])
    delays = Figures.of([(ours[1], its[1]) for ours, its in turns])
    yield Row(f"{count:,} TLS terminals at once: all served, against HAProxy", "s", served)
    yield Row("Meanwhile, a running job's longest response, likewise", "ms", delays)


def measure_history(bench: Bench) -> Iterator[Row]:
    def starts_a_second(start: Starter) -> Sample:
        def sample() -> float:
            with bench.rig() as rig:
                terminals = rig.connecting(start(rig), bench.jobs, BUSY_TERMINALS, False)
                return bench.jobs / terminals.wait_for_screens()

        return sample

    kept, plain = starts_a_second(Rig.relay), starts_a_second(Rig.relay_without_history)
    figures = bench.compare(kept, plain)
    yield Row("Jobs started, with history against without", "a second", figures, 0.9, True)


def measure_recording(bench: Bench) -> Iterator[Row]:
    rates: list[float] = []

    def percentile_99(rig: Rig, subject: Subject) -> Sample:
        terminals = rig.terminals(subject, bench.jobs)

        def sample() -> float:
            history.wait_until_written(subject)
            before = history.metric(subject, "recorded_screens_total")
            terminals.begin(2 * PAUSE, PAUSE)
            outcome = terminals.outcome()
            history.wait_until_written(subject)
            if subject is recording:
                written = history.metric(subject, "recorded_screens_total") - before
                rates.append(written / (2 * PAUSE))
            return outcome.percentile_99

        return sample

    with bench.rig() as rig:
        recording = rig.relay(history.RECORDING)
        figures = bench.compare(
            percentile_99(rig, recording), percentile_99(rig, rig.relay()), TAIL_TURNS
        )
        lost = history.metric(recording, "lost_screens_total")
    offered = bench.jobs // PAUSE
    yield Row(f"Screens recorded, of {offered:,} offered", "a second", statistics.median(rates))
    yield Row("Screens lost meanwhile", "", lost, target=0)
    yield Row("p99 response meanwhile, against no recording", "µs", figures, 1.5)


def record_the_demo(bench: Bench, folder: str) -> float:
    """Returns the bytes of a screen. Enter shows the list again, which is the fullest screen."""
    with bench.rig() as rig:
        subject = history.demo(rig, folder)
        terminals = rig.terminals(subject, 8)
        while history.metric(subject, "recorded_screens_total") < DEMO_SCREENS:
            terminals.begin(1, 0.004)
            terminals.outcome()
            history.wait_until_written(subject)
        size = history.metric(subject, "history_size_bytes")
        return size / history.metric(subject, "recorded_screens_total")


def measure_search(bench: Bench) -> Iterator[Row]:
    def milliseconds() -> float:
        terminals.begin(SECONDS, BUSY_TERMINALS / 4000)
        time.sleep(SECONDS / 3)
        began = time.monotonic()
        matches = json.loads(fetch(subject, f"/v1/search?text={RARE_WORD}"))["matches"]
        took = time.monotonic() - began
        terminals.outcome()
        if len(matches) != 1:
            raise SystemExit(f"bench: the search has {len(matches)} matches")
        return 1000 * took

    with bench.rig() as rig:
        size = record_the_demo(bench, rig.new_folder())
    yield Row("On disk for a screen of the demo, with its index", "bytes", size, target=1024)

    with bench.rig() as rig:
        # The oldest screen is the demo's, and the only one that has the word.
        folder = rig.new_folder()
        with bench.rig() as first:
            subject = history.demo(first, folder)
            first.terminals(subject, 1)
            fetch(subject, "/v1/ended_jobs")
            history.wait_until_written(subject)
        subject = rig.relay(history.RECORDING, folder)
        terminals = rig.terminals(subject, BUSY_TERMINALS)
        while history.metric(subject, "recorded_screens_total") < bench.screens_to_search:
            terminals.begin(SECONDS, BUSY_TERMINALS / 8000)
            terminals.outcome()
            history.wait_until_written(subject)
        took = statistics.median(milliseconds() for _ in bench.turns())
    name = f"Finding a rare word among {bench.screens_to_search:,} screens, while recording"
    yield Row(name, "ms", took, target=1000)


MEASURES = {
    "cpu": measure_cpu,
    "memory": measure_memory,
    "scale": measure_scale,
    "latency": measure_latency,
    "broadcast": measure_broadcast,
    "queries": measure_queries,
    "subfile": measure_subfile,
    "storm": measure_storm,
    "history": measure_history,
    "recording": measure_recording,
    "search": measure_search,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=pathlib.Path, help="the build folder")
    parser.add_argument("--only", choices=MEASURES, action="append", help="may be repeated")
    parser.add_argument("--runs", type=int, help="pairs of samples for each row; usually 9")
    parser.add_argument("--jobs", type=int, default=8000, help="for the rows with many; from 100")
    parser.add_argument("--screens", type=int, default=1000000, help="to search among")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="gate5250-bench-") as name:
        prepare(pathlib.Path(name))
        sizes = options.runs, options.jobs, options.screens
        bench = Bench(options.build.resolve(), pathlib.Path(name), *sizes)
        print("| Measure | Figure | Against | Ratio | Target |\n|---|---|---|---|---|")
        for measure in options.only or MEASURES:
            for row in MEASURES[measure](bench):
                print(row, flush=True)


if __name__ == "__main__":
    main()
