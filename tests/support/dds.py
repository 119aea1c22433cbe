"""Writes DDS lines in their columns, so that a test shows only what matters to it."""
import re


def lines(start, keywords):
    """The first keyword goes on the entry's own line, unless it has a condition of its own."""
    result = [start]
    for index, keyword in enumerate(keywords):
        if keyword.startswith("     A"):
            result.append(keyword)
        elif index == 0:
            result[0] = start.ljust(44) + keyword
        else:
            result.append("     A".ljust(44) + keyword)
    return "\n".join(continued(line) for line in result)


def continued(line):
    if len(line) <= 80 or "\n" in line:
        return line
    return line[:79] + "-\n" + continued("     A".ljust(44) + line[79:])


def keywords(*each):
    return lines("     A", each)


def when(condition, entry):
    """`condition` is as in columns 8-16: " 30N31", or " *DS4"."""
    entry = entry if entry.startswith("     A") else keywords(entry)
    return entry[:7] + condition.ljust(9) + entry[16:]


def record(name, *each):
    return lines(f"     A          R {name}", each)


def help_area(*each):
    return lines("     A          H", each)


def field(name, definition, row="", column="", *each):
    """`definition` is [R] length, type, decimals and usage: "10A B", "7Y2 O", "R B", "L B"."""
    refers, length, kind, decimals, usage = re.fullmatch(
        r"(R?)([+-]?\d*)([A-Z]?)(\d*) ?([A-Z]?)", definition
    ).groups()
    return lines(
        (
            f"     A            {name:10}{refers:1}{length:>5}{kind:1}{decimals:>2}{usage:1}"
            f"{row:>3}{column:>3}"
        ),
        each,
    )


def hidden(name, definition, *each):
    return field(name, definition, "", "", *each)


def constant(row, column, *each):
    return lines(f"     A{'':32}{row:>3}{column:>3}", each)


def text(row, column, words, *each):
    return constant(row, column, f"'{words}'", *each)


def source(*entries):
    return "\n".join(entries) + "\n"
