"""The benchmark's screens: as DDS, as a host's data stream, and as an application's requests.

Each has 20 input fields and 40 constants. Files differ in their title and in some prompts.
"""
import json

FIELDS = 20
FIELD_COLUMN = 32
FIELD_LENGTH = 20
VARIANTS = 16
CLEAR_AND_WRITE = bytes.fromhex("0440 04110008 010700000018000000")
READ = bytes.fromhex("04520000")

Constant = tuple[int, int, str]


def row_of(field: int) -> int:
    return field + 3


def constants(file: int) -> list[Constant]:
    found = [(1, 30, f"Maintain Ledger {file}"), (24, 2, "F3=Exit   F4=Prompt   F12=Cancel")]
    for field in range(FIELDS):
        prompt = f"Entry {field} of group {file % (field + 1)} ".ljust(22) + ". . ."
        found.append((row_of(field), 2, prompt))
        if field >= 2:
            found.append((row_of(field), 55, "Name, F4 for list"))
    return found


def value(field: int, variant: int) -> str:
    return f"ITEM {field * 7919 + variant * 104729}"


def dds_line(name: str, definition: str, row: int, column: int, keyword: str = "") -> str:
    return f"     A            {name:10} {definition:>9}{row:3}{column:3}{keyword}\n"


def display_file(file: int) -> str:
    lines = ["     A          R FORM\n"]
    lines += [dds_line("", "", row, column, f"'{text}'") for row, column, text in constants(file)]
    for field in range(FIELDS):
        lines.append(dds_line(f"FIELD{field}", f"{FIELD_LENGTH}A  B", row_of(field), FIELD_COLUMN))
    return "".join(lines)


SUBFILE = "".join(
    [
        "     A          R ROW                       SFL\n",
        dds_line("OPTION", "1A  B", 3, 2),
        dds_line("NAME", "30A  O", 3, 5),
        dds_line("AMOUNT", "9Y 2O", 3, 40, "EDTCDE(1)"),
        "     A          R LIST                      SFLCTL(ROW) SFLSIZ(9999) SFLPAG(18)\n",
        "     A                                      SFLDSPCTL\n",
        "     A  01                                  SFLDSP\n",
        "     A  02                                  SFLCLR\n",
    ]
)


def stream(file: int, variant: int) -> bytes:
    orders = {}
    for row, column, text in constants(file):
        orders[row, column] = b"\x20" + text.encode("cp037") + b"\x20"
    for field in range(FIELDS):
        start_of_field = bytes([0x1D, 0x40, 0x20, 0x24, 0, FIELD_LENGTH])
        orders[row_of(field), FIELD_COLUMN] = start_of_field + value(field, variant).encode("cp037")
    placed = (
        bytes([0x11, row, column - 1]) + orders[row, column] for row, column in sorted(orders)
    )
    return CLEAR_AND_WRITE + b"".join(placed) + READ


def host_answers() -> str:
    """Each screen is of another file than the last, and has other data."""
    return "".join(stream(variant, variant).hex() + "\n" for variant in range(VARIANTS))


def request(operation: str, **members: object) -> str:
    return json.dumps({"op": operation, **members}, separators=(",", ":")) + "\n"


def application_answers() -> str:
    lines = [request("open", file="FILE0")]
    for variant in range(VARIANTS):
        fields = {f"FIELD{field}": value(field, variant) for field in range(FIELDS)}
        lines.append(request("exfmt", file="FILE0", record="FORM", fields=fields))
    return "".join(lines)


def subfile_load(rows: int) -> str:
    lines = [request("write", file="ROWS", record="LIST", indicators=[2])]
    for rrn in range(1, rows + 1):
        fields = {"NAME": f"Customer {rrn}", "AMOUNT": f"{rrn}.25"}
        lines.append(request("write", file="ROWS", record="ROW", rrn=rrn, fields=fields))
    return "".join(lines)
