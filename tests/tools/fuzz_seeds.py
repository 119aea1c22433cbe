#!/usr/bin/env python3
"""Writes a first corpus for each fuzz target: tests/tools/fuzz_seeds.py FOLDER."""
import json
import pathlib
import struct
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))

from support.dds import field, keywords, record, source, text, when
from support.gateway import ROOT
from support.host import ENVIRON_REQUEST, at, input_field, screen, startup
from support.terminal import QUERY_REPLY, framed


def pieces(*each):
    return b"".join(len(piece).to_bytes(2, "big") + piece for piece in each)


def requests(*each):
    def line(op, record=None, **members):
        names = {"file": "ORDERS", "record": record} if record else {}
        return json.dumps({"op": op, **names, **members}).encode()

    return b"".join(
        (item if isinstance(item, bytes) else line(*item[:-1], **item[-1])) + b"\n" for item in each
    )


FORM = screen(
    b"\x01\x07\0\0\0\x18\0\0\x04",
    at(1, 35, "Change Order"),
    at(3, 2, "Type changes, press Enter."),
    input_field(3, 40, 9),
    input_field(4, 10, 4, 0x27),
    input_field(5, 2, 3, control=b"\x86\x01"),
    input_field(6, 2, 3, control=b"\x86\x02"),
    b"\x11\x07\x02\x1d\x47\x00\x24\0\x04\x02\x08\x09\x40\x03\x09\x02\x02\xff\x13\x03\x28",
)
ENHANCED = screen(
    bytes.fromhex("11020315 0019d951000000020808100020 3a00c889 0801002020 4b4b4b"),
    bytes.fromhex("11090515 001cd950000000110000000000030201000000000810400080e885a2"),
    bytes.fromhex("110b0220 120581 45624566 120580 0e45620f 1000024040"),
    clear=b"\x04\x20\0",
)
OPEN = ("open", {"file": "ORDERS"})
LIST = [("write", "LIST", {"rrn": rrn, "fields": {"NUMBER": rrn}}) for rrn in (1, 2)] + [
    ("exfmt", "LISTCTL", {"indicators": [31], "fields": {"PAGEROW": 1}})
]

SEEDS = {
    "pam_wire": [b"\5\0\2hi\6\0\5Code:\x0a\0\5\1\0\0\7\xd0", b"\5\xff\xffshort"],
    "history": [
        b"\x18\x50\0\0\0" + b"\0\x01\0\x05a\x01\x24\xc3\xa4\xe6\x97\xa5\0 ",
        b"\x1b\x84\xff\xff\x01" + b"\x0d\xeb\0\x02ab",
        b"\x01\x0a\0\xf5\xff\x18\x50\0\0\0\0\0\0\x01A",
        bytes(24) + b"\0\0\0\x0c" + bytes(4) + b"L\0F\0R\0S\0",
    ],
    "json": [
        b'{"op":"exfmt","fields":{"A":"x","B":-1.5e3},"indicators":[1,2],"a":null,"a":true}',
        rb'{"\u0061\n":"\ud83d\ude00\ud83d\u0000\"","b":[[],{},[{"c":007.50}]]}',
        b'{"a":' + b"[" * 16 + b"]" * 16 + b"}",
    ],
    "proxy": [
        b"PROXY TCP4 192.0.2.7 192.0.2.1 4000 23\r\n",
        b"PROXY TCP6 ::1 ::2 1 2\r\nmore",
        b"PROXY UNKNOWN\r\n",
        b"PROXY UNKNOWN \0\n\r\r\n",
        b"PROXY TCP4 192.0.2.7 192.0.2.1 04000 +23\r\n",
        b"\r\n\r\n\0\r\nQUIT\n\x21\x11\0\x0c" + bytes(12),
    ],
    "negotiation": [
        b"\2\xff\xfb\x27\xff\xfb\x18\xff\xfa\x27\0\0USER\1ME\3DEVNAME\1D1"
        + b"\3CODEPAGE\x0137\3IBMRSEED\1\2\0\3IBMSUBSPW\1pw\xff\xf0"
        + b"\xff\xfa\x18\0IBM-3179-2\xff\xf0\xff\xfb\x19\xff\xfd\x19\xff\xfb\0\xff\xfd\0"
        + framed(QUERY_REPLY)
    ],
    "host_stream": [
        pieces(FORM, b"\x04\x23\x03\x02\x14\x04\x21\x22\xc1\x04\x50"),
        pieces(ENHANCED),
        pieces(FORM, b"\x04\x22\2\x09\xc1"),
    ],
    "reply": [
        pieces(
            FORM,
            b"\0\3\3\x28\xf1\x11\3\x28\xc1\x11\5\2\xc1\xc2\xc3\xc4\x11\7\3\xf1\xd2",
            b"\0\0" + QUERY_REPLY,
        ),
        pieces(FORM[:-3] + b"\x42\0\0", b"\0\3\1\1\xf1" + b"\xc1" * 20, b"\0\4\4\x12\0"),
    ],
    "dds": [
        path.read_bytes()
        for path in sorted([*ROOT.glob("examples/*/*.dspf"), *ROOT.glob("etc/*.dspf")])
    ] + [
        source(
            keywords("DSPSIZ(24 80 27 132)", "ERRSFL"),
            record("BAR", "MNUBAR"),
            field("M", "2Y0 B", 1, 2, "MNUBARCHC(1 PULL 'A')"),
            record("PULL", "PULLDOWN"),
            field("C", "2Y0 B", 1, 1, "SNGCHCFLD", "CHOICE(1 'B')"),
            record("W", "WINDOW(5 5 6 30)", "WDWTITLE((*TEXT 'T'))"),
            field("D", "L B", 1, 2, "DATFMT(*ISO)"),
            field("N", "7Y2 B", 2, 2, "EDTWRD('   , 0 .  -')", "RANGE(1 9)"),
            when(" 01", text(3, 2, "Hi", "COLOR(RED)")),
            record("R", "SLNO(2)", "CLRL(*NO)", "MNUBARDSP(BAR &P)"),
            field("P", "2Y0 H"),
            field("X", "40A B", 9, 2, "CNTFLD(9)"),
        ).encode()
    ],
    "protocol": [
        requests(
            OPEN,
            *LIST,
            b"K\x09\x03\xf5",
            b"K\x09\x03\xf1\x11\x09\x03\xf2",
            ("readc", "LIST", {}),
            ("update", "LIST", {}),
            ("chain", "LIST", {"rrn": 2, "indicators": [31]}),
            ("write", "LISTKEYS", {"roll": {"first_line": 3, "last_line": 9, "lines": -2}}),
            ("exfmt", "CONFIRM", {}),
            b"S",
            b"M",
            b"K\1\1\xf1",
            b"R",
            b"K\x0e\x07\xf1",
            ("close", {"file": "ORDERS"}),
        ),
        requests(
            OPEN,
            *LIST,
            b"K\1\3\xf1",
            b"K\3\4\xf1\x11\3\4\xf1",
            ("send_message", {"id": "ORD0002", "message_file": "ORDERMSG", "data": "1"}),
            ("write", "MSGCTL", {}),
            (
                "exfmt",
                "DETAIL",
                {"indicators": [50], "fields": {"PRICE": "1.50", "DUE": "2026-01-31"}},
            ),
            b"K\7\x19\xf3",
            b"K\7\x19\xf1",
            b"K",
            b"K\1\1\x3c",
            b"K\7\x19\xf1\x11\x09\x19\xf9",
            ("suspend", {"screen_image": True}),
            ("restore", {"handle": 1}),
        ),
        requests(
            OPEN,
            ("exfmt", "DETAIL", {"fields": {"PRICE": "-0.50", "DUE": "2026-01-31"}}),
            b"K\7\x19\xf1\x11\x09\x19\xf1\xf2\x40\xd0\x11\x0b\x19\x1c",
            *(
                b"K\7\x19\xf1\x11\x0a\x19" + cells.encode("cp037")
                for cells in ("12    .50", "1-2", "1 000", "1,2.5CR", "12\x1c", "12.J")
            ),
        ),
        requests(
            ("qwssetws", {"keyboard_buffering": "1"}),
            b"K\1\1\x31",
            b"K",
            ("qsnputinpcmd", {"buffer": FORM[:-4].hex(), "command": "42", "data": "0000"}),
            ("qsnputinpcmd", {"command": "02"}),
            ("qsnputbuf", {"data": "041200"}),
            ("qwsrtvoi", {"format": "OINF0200"}),
            ("qsnqry5250", {}),
        ),
    ],
}

EVERY_STROKE = b"".join(
    b"\0\0a\0\0\x31\0\x65\xe5\x15\0\0" + bytes([stroke, 0, 0xF1, 0x15, 0, 0])
    for stroke in range(24)
)
SEEDS["connect"] = [
    pieces(
        b"\0\xff\xfd\x27\xff\xfd\x18\xff\xfa\x27\1\xff\xf0\xff\xfa\x27\1\3DEVNAME\xff\xf0"
        + startup("8902", "DESK")
        + framed(bytes.fromhex("04f30005d97000 04f40009d9710000030107 0402 0464 0472") + FORM, 3),
        b"\2" + EVERY_STROKE,
        b"\1" + FORM,
        b"\3wait A\ntype b\nmove 1 2\nkey F1\n# note\nprint\npause 0.5\nrepeat",
    ),
    pieces(b"\1" + ENHANCED),
] + [
    pieces(
        b"\1" + screen(input_field(5, 2, 8, control=bytes.fromhex(control))), b"\2" + EVERY_STROKE
    )
    for control in ("8200", "8220", "8240", "8280", "8801", "b140")
]

# What fuzzing has found, cut down.
SEEDS["proxy"].append(b"PROXY UNKNOWN ".ljust(106, b"0") + b"\r\n")  # one byte too long
SEEDS["reply"].append(  # a continued field whose last segment is protected
    pieces(
        screen(input_field(5, 2, 3, control=b"\x86\x01"), b"\x11\6\1\x1d\x60\0\x86\2\x24\0\3"),
        b"\0\3\5\2\xf1\x11\5\2\xc1\xc2\xc3\xc4",
    )
)

ACCENTED = source(record("R"), text(1, 2, "Größe"), field("A", "5A B", 1, 7))
SEEDS["dds"] += [
    ACCENTED.encode("cp850"),
    ACCENTED.encode("cp273"),
    ACCENTED.replace("\n", "\n\r").encode("utf-16"),
    ACCENTED.replace("Größe", "Přání").encode("cp1250"),
    b"     A* J\xfcrgen\n" + ACCENTED.replace("  ", "\xa0 ").encode(),
    "".join(line.ljust(80) for line in ACCENTED.splitlines()).encode() + b"\x1a",
    source(record("R"), text(1, 2, "受注一覧")).encode("euc-jp"),
]
SEEDS["messages"] = [
    b"# Orders\nORD0001 Order &1 was saved.\nORD0002: Gr\xf6\xdfe\n",
    b"PGM\n/* A +\n B */ L: ADDMSGD 'ORD0001' LIB/FUZZ ('A &1' *BCAT 'b') +\n"
    b" SECLVL('It''s -\n &2') FMT((*CHAR 2) (*DEC 5 0))\n"
    b"MONMSG CPF2412 EXEC(CHGMSGD ORD0001 FUZZ MSG(*SAME))\nRMVMSGD ORD0002 &F\n",
]


def link_message(op, payload="", **members):
    return (json.dumps({"op": op, "pid": 7, **members}) + "\n" + payload).encode()


ORIGIN = {"address": "127.0.0.1:9", "host": "00" * 10 + "ffff7f000001", "tls": True}
NAMES = {"library": "L", "file": "F", "record": "R", "screen": "F/R", "labelled": True}
JOB = {"id": "ABCDEF0000000001", "job": "000001/A/D", "number": 1, "device": "D", "user": "A"}
SEEDS["process_link"] = [
    b"\0".join(
        [
            link_message("job", **JOB, **ORIGIN, sign_on="file", reconnect_by="sign_on"),
            link_message("job", **JOB, disconnected=True),
            link_message("connections", process=7, **ORIGIN, opened=2),
            link_message("connections", process=7, **ORIGIN, closed=3),
            link_message("event", type="start", time=1, **JOB, **NAMES),
            link_message("counter", name="events start", add=1),
            link_message("record", **NAMES, displays=1, shown=5, up_to_5000=1),
            link_message("gone", id=JOB["id"]),
        ]
    ),
    link_message("terminal", "pw\3A", **ORIGIN, size="wide", lobby_device="D", password_length=2),
    link_message("request", "/v1/end?a=b\nAccept: x\n\n{}", caller="A", devices="D*\nE\n"),
    link_message("numbers", last_number=5, last_id=JOB["id"], first_event=9),
    link_message("failure", user="A", **ORIGIN, time=5, password_stamp="00" * 8),
    link_message("answer", "{}", status=200, type="application/json", length=2),
    link_message("service", service="main", status="RUN", jobs=1) + link_message("record", **NAMES),
]

PASTE_BEGINS, PASTE_ENDS, KEY_F1, KEY_LEFT = 0o777 + 0x1000, 0o777 + 0x1001, 0o411, 0o404
PC_KEYS = [*"a\t\x1b1\x1bM\x1b[1;5Z\x1b\x12", PASTE_BEGINS, *"b\r\nc\t", KEY_F1, PASTE_ENDS]
SEEDS["connect"].append(
    pieces(
        b"\1" + FORM,
        b"\4"
        + b"".join(
            struct.pack(">BH", 0, ord(key)) if isinstance(key, str) else struct.pack(">BH", 1, key)
            for key in PC_KEYS + [KEY_LEFT, KEY_F1]
        ),
    )
)

# As in tests/fuzz/dsm.c, where buffer 1 is for input, and 2 and 3 are for commands.
DSM_CALLS = """WrtDta WrtTDta SetErr WrtPad WrtPadAdr WrtSFMaj WrtSFMin SetFld SetOutAdr SetCsrAdr
WTD ClrScr RollUp PutOutCmd PutInpCmd ReadInp ReadMDT ReadImm ReadMDTImmAlt ReadScr GetCsrAdrAID
PutBuf PutGetBuf RstScr CpyBuf ClrBuf ChgEnv RtvEnvD replace save""".split()


def dsm(name, *numbers, buffers=(0, 0), field_id=0, flags=b"", data=b""):
    numbers += (0,) * (5 - len(numbers))
    return struct.pack(">4B5h4s", DSM_CALLS.index(name), *buffers, field_id, *numbers, flags) + data


STORED, READ = {"buffers": (0, 2)}, {"buffers": (1, 0)}
TYPED = bytes.fromhex("050cf1 11050a c1511c00 0e45620f 111111 f7")
DSM_PROGRAMS = [
    [
        dsm("ClrScr", flags=b"4", **STORED),
        dsm("SetFld", 5, 10, 8, 0, 0x4000, field_id=1, data=b"\0\x82", **STORED),
        dsm("WrtDta", field_id=1, flags=b"\x22\x20\x28\x20", data="ä日\0".encode() + b"\xe9"),
        dsm("WrtTDta", -1, 2, data=b"\x11\xc1", **STORED),
        dsm("ReadMDT", 1, buffers=(1, 2), data=bytes(48)),
    ],
    [
        dsm("WTD", **STORED),
        dsm("SetOutAdr", 2, 2, **STORED),
        dsm("WrtPad", 0, 0, 9, flags=b"-", **STORED),
        dsm("WrtPadAdr", 3, 1, 4, 9, **STORED),
        dsm("WrtSFMaj", 2, 2, data=b"\0\x09\xd9\x51\0\0\0\2\x08", buffers=(0, 3)),
        dsm("CpyBuf", buffers=(3, 2)),
        dsm("WrtSFMin", data=b"\5\1\x80\x38\x38", **STORED),
        dsm("PutBuf", **STORED),
    ],
    [dsm(name, **READ) for name in "ReadInp ReadImm ReadMDTImmAlt ReadScr GetCsrAdrAID".split()],
    [
        dsm("ChgEnv", data=b"10000\xbc*REQUESTER"),
        dsm("RtvEnvD", data=bytes(46)),
        dsm("SetErr", 6, 7, data=b"No"),
        dsm("RollUp", 1, 2, 20),
        dsm("SetCsrAdr", 6, 7),
        dsm("replace", 4, 2, 8, flags=b"\0\1"),
        dsm("PutInpCmd", flags=b"\x52", data=b"\0\0", **READ),
    ],
]
SEEDS["dsm"] = [
    pieces(bytes([number, number, 0, 0x63, 0x31]) + TYPED, *program)
    for number in range(4)
    for program in DSM_PROGRAMS
] + [
    pieces(
        bytes(5) + b"\4\x12\0\xaa",
        dsm("save"),
        dsm("PutOutCmd", flags=b"\x11", data=b"\0\0", **STORED),
        dsm("save", **STORED),
        dsm("PutGetBuf", buffers=(1, 2)),
        dsm("ClrBuf", **STORED),
        dsm("RstScr", buffers=(1, 2)),
    )
]


def lines(*each):
    return b"".join(json.dumps({"ok": True, **members}).encode() + b"\n" for members in each)


def http(body, status=200):
    text = body if isinstance(body, str) else json.dumps(body)
    return f"HTTP/1.0 {status} X\r\nContent-Type: application/json\r\n\r\n{text}".encode()


ACTIVE = {**NAMES, "records": [{"name": "R", "type": "*WINDOW", "start_row": 1, "end_row": 2}]}
REFUSAL = {"ok": False, "error": {"id": "CPF3C53", "text": "No.", "negative_response": 1}}
BUFFERING = {"keyboard_buffering": "1"}
QUERY = {"data": "00" * 40, "query_status": "1", "machine_type": "3179", "model": "2"}
WAS_READ = {
    "fields": {"A": "ä", "B": "-1.50"},
    "indicators": [3, 99],
    "key": "F3",
    "rrn": 2,
    "cursor": {"row": 1, "column": 2},
    "feedback": {"record": "R"},
}
API_PARAMETERS = pieces(b"\x7f\x30\0OINF0200DESK      QUSER     000001")
SEEDS["library"] = [
    b"\0" + API_PARAMETERS + pieces(http(ACTIVE), http(BUFFERING), http(REFUSAL, 404)),
    b"\1"
    + API_PARAMETERS
    + lines(ACTIVE, BUFFERING, {}, {"handle": 1}, QUERY, {"rows": 24, "columns": 80, "ccsid": 37}),
    b"\1" + pieces(b"\x25\x30\1OINF0100*") + lines(ACTIVE, REFUSAL),
    b"\2" + pieces(b"a") + lines({}, WAS_READ, WAS_READ, REFUSAL, WAS_READ, {}),
    b"\3" + pieces(b"\3\4\2\0AB\xe4 0125p") + lines(WAS_READ, WAS_READ, {}),
    b"\3" + pieces(b"\3\4\2\3") + lines(WAS_READ),
    # What fuzzing has found: a screen of 0 by 0, and more data than the receiver holds.
    b"\1" + API_PARAMETERS + lines({}, {}, {}, {}, {}, {"ccsid": 37}),
    b"\1" + pieces(b"\x07\x30\0") + lines({}, {}, {}, {}, QUERY),
]

# As in tests/fuzz/command.c.
COMMANDS = """jobs top watch records status reload upgrade lockouts ended search history play screen
follow qwsrtvoi qsnqry5250 restore end""".split()
LISTED = {**JOB, **NAMES, "device": "DESK", "status": "DSPW", "idle_seconds": 61, "handles": [1]}
JOBS = {"jobs": [LISTED, {**JOB, "attention": True, "host": "h"}], "missing_processes": [7]}
RUN = {"row": 1, "column": 2, "length": 3, "attribute": 34, "text": "a日"}
SHOWN = {"rows": 2, "columns": 80, "lines": [" a日", ""], "runs": [RUN]}
STATUS = {
    "uptime_seconds": 90000,
    "jobs": {"RUN": 1, "DSPW": 2},
    "last_reload": {"ok": False, "faults": ["a"], "warnings": ["b"]},
    "processes": [{"pid": 7, "jobs": 0, "silent": True}],
    "services": [{"name": "main", "jobs": {"RUN": 1}}],
    "listeners": [{"name": "l", "tls": True, "services": ["main"]}],
    "hosts": [{"host": "h", "up": True}],
    "certificates": [{"seconds_left": 90000}],
    "limits": [{"used": 1, "limit": 3}],
    "recognition": [{"faulty_files": [{"path": "p", "left_out": True}]}],
}
RECORDING = {"recorded": True, "screens": [{**SHOWN, "key": "F3", "typed": [{**RUN, "was": "b"}]}]}
ANSWERS = {
    "jobs": [JOBS],
    "top": [JOBS],
    "watch": ["id: 1\nretry: 100\n\n", f"data: {json.dumps({**LISTED, 'type': 'start'})}\n\n"],
    "records": [{"records": [{**NAMES, "mean_response_seconds": 0.5}]}],
    "status": [STATUS],
    "reload": [{"warnings": ["b"]}],
    "upgrade": [{"pid": 7, "version": "1", "old_jobs": 2}],
    "lockouts": [{"lockouts": [{"user": "A", "failures": 5}], "total": 2}],
    "ended": [{"jobs": [LISTED], "more": True}],
    "search": [{"matches": [{**JOB, "line": "a日"}]}],
    "history": [{"jobs": []}, {**JOB, "ended": "t"}, {"history": [NAMES]}],
    "play": [
        JOBS,
        {**RECORDING, "next": 1, "withheld": 1},
        {**RECORDING, "ended": "t", "withheld": 1},
    ],
    "screen": [JOBS, SHOWN],
    "follow": [JOBS, SHOWN, ACTIVE],
    "qwsrtvoi": [JOBS, {**ACTIVE, "title": "T", "candidates": [NAMES]}],
    "qsnqry5250": [JOBS, {**QUERY, "capabilities": {"color": True}}],
    "restore": [JOBS, JOBS, {}],
    "end": [{"jobs": [{**JOB, **REFUSAL}], "done": 1, "refused": 1}],
}


def answered(command, answers):
    return bytes([COMMANDS.index(command), 0]) + pieces(*map(http, answers))


SEEDS["command"] = [answered(name, answers) for name, answers in ANSWERS.items()]
SEEDS["command"].append(b"\0\1" + pieces(http(REFUSAL, 404)))

FORM_REPLY = b"\3\x28\xf1\x11\3\x28\xc1\x11\4\x0a\xd7\xe6"
SEEDS["trace"] = [
    pieces(
        b"# ccsid 939",
        b"H\xff\xfd\x18\xff\xfa\x18\1\xff\xf0" + startup("I902", "DESK") + framed(FORM),
        b"C" + framed(FORM_REPLY),
        b"H" + framed(ENHANCED) + framed(b"\4\x12" + FORM, 5),
    )
]

REFERRING = source(
    keywords("REF(OTHER)"),
    record("R"),
    text(1, 2, "Items"),
    field("NAME", "R B", 2, 2),
    field("COST", "R+1 B", 3, 2, "REFFLD(PRICE ITEMS)", "ERRMSGID(ORD0001 OTHER)"),
).encode()
TABLE = b"""-- Items
create or replace table lib.items (unit_price for column price decimal(7, 2) not null,
  "Note" varchar(20) ccsid 37 default 'a''b', /* c */ made date, primary key (price));"""
SEEDS["source_folder"] = [
    pieces(REFERRING, other, TABLE)
    for other in (
        source(record("F"), field("NAME", "9A", "", "", "ALIAS(LONG_NAME)")).encode(),
        source(record("L", "PFILE(ITEMS)")).encode(),
        SEEDS["messages"][1],
        REFERRING,
    )
]

SEEDS["configuration"] = [
    (ROOT / "tests/released/0.1.0/gate5250.conf").read_bytes(),
    b"""[gateway]
source_encoding = CP850
upgrade_time = 1h
log_level = debug
[history]
directory = history
keep = 7d
max_size = 1G
[screen Main menu]
title = Main*
text = 3 2 Select one*
hide = 5 20 11
fingerprint = U7785D5BAE
attention = yes
[relay a]
host = [::1]:23 localhost
sign_on = file
library_exclude = OLD*
record_users = A* B
record_notice = "Recorded" # so it says
[application b]
connect = unix:socket
sign_on = none
[listener l]
address = 127.0.0.1:0
service = a b
device_pool = DOCK01-DOCK09
\0# Users
picker1:$y$j9T$a$b
""",
]

MODES = bytes.fromhex("fffd19fffb19fffd00fffb00")
TERMINAL_TYPE = b"\xff\xfb\x18\xff\xfa\x18\0IBM-3179-2\xff\xf0" + MODES
ENVIRON_ANSWER = b"\xff\xfa\x27\0\0USER\1ME\3DEVNAME\1D1\3IBMSUBSPW\1pw\xff\xf0"
HOST_ASKS = bytes.fromhex(f"fffd27 fffd18 fffa{ENVIRON_REQUEST.hex()}fff0 fffa1801fff0")
SIGN_ON = screen(
    at(1, 36, "Sign On"), at(6, 17, "User"), input_field(6, 53, 10), input_field(7, 53, 10, 0x27)
)
SIGNS_ON = b"\6\x35\xf1\x11\6\x35" + "PICKER".encode("cp037") + b"\x11\7\x35\xd7\xe6"
SESSION = (
    b"\0" + MODES + startup("I902", "D1"),
    b"\1\3" + SIGN_ON,
    b"\3\3" + SIGNS_ON,
    b"\1\3" + FORM,
    b"\3\3" + FORM_REPLY,
    b"\1\4\4\2",
    b"\3\4\4\x12\0",
    b"\1\3" + ENHANCED,
    b"\1\5\4\x12\0",
    b"\2" + framed(b"", 0, 4),
    b"\1\3" + SIGN_ON,
)
SEEDS["relay"] = [
    b"\0"
    + pieces(
        b"\2\xff\xfb\x27" + TERMINAL_TYPE,
        b"\0" + HOST_ASKS,
        b"\2" + ENVIRON_ANSWER + TERMINAL_TYPE,
        b"\0" + HOST_ASKS,
        b"\2" + ENVIRON_ANSWER,
        *SESSION,
    ),
    b"\0" + pieces(b"\2\xff\xfc\x27" + TERMINAL_TYPE, *SESSION),
    b"\1"
    + pieces(
        b"\2\xff\xfc\x27" + TERMINAL_TYPE, b"\3\3\x14\x13\xf1\x11\x14\x13\xf2", b"\3\3" + SIGNS_ON
    ),
]


def ask(target, body=None, headers=""):
    start = f"{'GET' if body is None else 'POST'} {target} HTTP/1.1\r\n"
    text = "" if body is None else json.dumps(body)
    size = len(text.replace("JOB_ID", JOB["id"]))
    length = f"Content-Length: {size}\r\n" if text else ""
    return f"{start}Authorization: Bearer fuzz\r\n{headers}{length}\r\n{text}".encode()


THE_JOB = "job=*INT&internal_id=JOB_ID"
REQUESTS = [
    ask("/v1/jobs?device=QPA*&status=DSPW&file=DEMO/ORDERS&user=*ALL"),
    ask("/v1/ended_jobs?since=2026-03-01T08:00:00.5%2B01:00&until=1m&limit=2"),
    ask("/v1/search?text=order+17&limit=1") + ask("/v1/search?text=A1&since=7d&limit=1"),
    ask(f"/v1/recording?{THE_JOB}&from=0&limit=2"),
    ask(f"/v1/screen?{THE_JOB}") + ask(f"/v1/job?{THE_JOB}") + ask("/v1/ended_job?job=1"),
    ask(f"/v1/qwsrtvoi?{THE_JOB}&format=OINF0200", headers="Accept: application/octet-stream\r\n"),
    ask("/v1/events?type=start,end&user=Q*", headers="Last-Event-ID: 1\r\n"),
    ask("/v1/message", {"device": "*", "text": "Hello"}),
    ask("/v1/end", {"jobs": ["000001/QUSER/QPADEV0001"]}) + ask("/v1/end", {"status": "DSPW"}),
    ask("/v1/unlock", {"address": "::1"}) + ask("/v1/lockouts") + ask("/console/api.js"),
    ask("/v1/qwssprst", {"job": "*INT", "internal_id": "JOB_ID", "function": "0"}),
    ask("/v1/message", {"job": "*INT", "internal_id": "JOB_ID", "text": "Hello"}),
    ask("/v1/qwssetws", {"device": "QPADEV0001", "keyboard_buffering": "1"}),
    ask(f"/v1/qsnqry5250?{THE_JOB}&length=20") + ask("/v1/ended_job?job=QPADEV0001"),
    b"POST /v1/end HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n{}\r\nx\r\n",
]
SEEDS["management"] = [pieces(b"", request) for request in REQUESTS] + [
    pieces(b'{"jobs":[{"job":"A"}],"done":1,"refused":0}', REQUESTS[0], REQUESTS[8]),
    pieces(SEEDS["process_link"][-1], ask("/v1/status"), ask("/v1/records"), ask("/metrics")),
]

SEEDS["output_log"] = [pieces(b"one\r\ntw", b"o\0\x1b[2J\xff\n", b"x" * 1100, b"a\n" * 1100)]

CLONE = source(
    record("MAIN"),
    text(1, 35, "Change Order"),
    field("PROGRAM", "10A O", 1, 2),
    text(3, 2, "Type changes, press Enter."),
    field("ITEM", "9A B", 3, 40),
    record("ROW", "SFL"),
    field("CHOICE", "2A B", 6, 2),
    record("LIST", "SFLCTL(ROW)", "SFLSIZ(9) SFLPAG(3)", "SFLDSP SFLDSPCTL OVERLAY"),
    text(5, 2, "Option"),
    record("ASK", "WINDOW(10 20 2 12)", "WDWTITLE((*TEXT 'Sure'))"),
    text(1, 1, "Press Enter"),
).encode()
ORDER = at(1, 35, "Change Order"), at(3, 2, "Type changes, press Enter."), input_field(3, 40, 9)
WINDOW = (
    at(10, 20, "......Sure......", 0x3A),
    *(at(row, column, ":", 0x3A) for row in (11, 12) for column in (20, 35)),
    b"\x11\x0b\x16" + "Press Enter".encode("cp037"),
    at(13, 20, ":..............:", 0x3A),
)
SEEDS["recognition"] = [
    pieces(
        CLONE,
        twin,
        screen(at(1, 2, "ORD100    "), *ORDER),
        screen(at(1, 2, "SECOND    "), *ORDER, at(5, 2, "Option"), input_field(6, 2, 2)),
        screen(*WINDOW, clear=b""),
    )
    for twin in (CLONE, b"")
] + [
    pieces(b"", b"", screen(at(1, 28, "Display Program Messages"), at(3, 2, "Job 1")), ENHANCED),
    pieces(b"", b"", screen(at(1, 2, "MAIN"), at(5, 7, "1. Tasks"), at(6, 6, "90. Sign off"))),
]

SEEDS["history"].append(bytes(160))
SEEDS["process_link"].append(link_message("hello", link=1, version="0.2.0"))
SEEDS["protocol"].append(
    requests(
        OPEN,
        ("describe", "DETAIL", {"level": "0"}),
        ("describe", "DETAIL", {}),
        ("open_message_file", {"message_file": "ORDERMSG"}),
        ("remove_messages", {"key": 1}),
        ("qwsqryws", {"device": "QPADEV0001"}),
        ("qwssprst", {"function": "0", "screen_image": "0"}),
        ("qsnrtvscrdim", {}),
        ("qsnputbuf", {"data": "04fe", "any_command": False}),
        ("qsnputgetbuf", {"data": FORM.hex()}),
        b"K" + FORM_REPLY,
    )
)
SEEDS["dds"] += [
    source(
        record("S", "SFL"),
        field("PICK", "1Y0 H", "", "", "SFLCHCCTL"),
        field("NAME", "6A O", 2, 5),
        record("C", "SFLCTL(S)", "SFLSIZ(9) SFLPAG(3)", "SFLDSP SFLDSPCTL", choice),
    ).encode()
    for choice in ("SFLSNGCHC(*AUTOSLT)", "SFLMLTCHC SFLEND(*SCRBAR)")
]


def write(folder):
    for target, seeds in SEEDS.items():
        (folder / target).mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / target / f"seed{number}").write_bytes(seed)


if __name__ == "__main__":
    write(pathlib.Path(sys.argv[1]))
