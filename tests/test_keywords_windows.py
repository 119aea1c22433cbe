"""IBM's statements on the keywords for windows, menu bars and fields with choices."""
from support.dds import field, hidden, keywords, record, text, when
from support.statements import statement, statements

MONOCHROME = "IBM-3196-A1"
AUTO_ENTER, FIELD_EXIT = 0x0080, 0x0040


def choices(*labels):
    return [f"CHOICE({number} '{label}')" for number, label in enumerate(labels, 1)]


def controls(count):
    return [f"CHCCTL({number} &C{number})" for number in range(1, count + 1)]


def selection(trial, *each, **options):
    others = [hidden(f"C{n}", "1Y0 H") for n in (1, 2, 3)] + [hidden("TEXT", "6A P")]
    return trial(record("R"), field("F", "2Y0 B", 1, 2, *each), *others, **options)


def buttons(*labels):
    return [f"PSHBTNCHC({number} '{label}')" for number, label in enumerate(labels, 1)]


@statements(
    "each, lines",
    ("SNGCHCFLD CHOICE", ["SNGCHCFLD", *choices("A", "B")], ["    1. A", "    2. B"]),
    ("SNGCHCFLD", ["SNGCHCFLD((*NUMCOL 2))", *choices(*"ABC")], ["    1. A   2. B", "    3. C"]),
    ("SNGCHCFLD", ["SNGCHCFLD((*NUMROW 2))", *choices(*"ABC")], ["    1. A   3. C", "    2. B"]),
    ("SNGCHCFLD", ["SNGCHCFLD((*NUMCOL 2) (*GUTTER 5))", *choices(*"AB")], ["    1. A     2. B"]),
    ("CHOICE", ["SNGCHCFLD", *choices("F>inish", "X >= 1")], ["    1. Finish", "    2. X = 1"]),
    ("CHOICE", ["SNGCHCFLD", *choices("X >>= 1", "X >>>= 1")], ["    1. X >= 1", "    2. X >= 1"]),
    ("CHOICE", ["SNGCHCFLD", "CHOICE(1 &TEXT)"], ["    1. Mark"]),
    ("CHOICE", ["SNGCHCFLD", *choices("A"), "CHOICE(2 'B' *SPACEB)"], ["    1. A", "", "    2. B"]),
    ("CHOICE", ["SNGCHCFLD", *choices("A"), "CHOICE(3 'C')"], ["    1. A", "", "    3. C"]),
    ("CHOICE", ["SNGCHCFLD((*NUMCOL 2))", *choices("A"), "CHOICE(3 'C')"], ["    1. A   3. C"]),
    ("CHOICE", ["SNGCHCFLD", when(" 01", "CHOICE(1 'A')"), "CHOICE(2 'B')"], ["    2. B"]),
    (
        "CHCACCEL",
        ["SNGCHCFLD", *choices("Undo", "Go"), "CHCACCEL(1 'F4')", "CHCACCEL(2 &TEXT)"],
        ["    1. Undo   F4", "    2. Go     Mark"],
    ),
    ("MLTCHCFLD", ["MLTCHCFLD", *choices(*"AB"), *controls(2)], ["   A", "   B"]),
    (
        "MLTCHCFLD",
        ["MLTCHCFLD((*NUMCOL 2))", *choices(*"ABC"), *controls(3)],
        ["   A     B", "   C"],
    ),
    (
        "MLTCHCFLD",
        ["MLTCHCFLD((*NUMROW 2))", *choices(*"ABC"), *controls(3)],
        ["   A     C", "   B"],
    ),
    ("PSHBTNFLD", ["PSHBTNFLD", *buttons(*"AB")], [" <A>   <B>"]),
    ("PSHBTNFLD", ["PSHBTNFLD((*GUTTER 2))", *buttons(*"AB")], [" <A>  <B>"]),
    ("PSHBTNFLD", ["PSHBTNFLD((*NUMCOL 2))", *buttons(*"ABC")], [" <A>   <B>", " <C>"]),
    ("PSHBTNFLD", ["PSHBTNFLD", *buttons("A" * 70, "B" * 9)], [f" <{'A' * 70}>", f" <{'B' * 9}>"]),
    (
        "PSHBTNCHC",
        ["PSHBTNFLD", *buttons("F3=F>inish"), "PSHBTNCHC(2 &TEXT)"],
        [" <F3=Finish>   <Mark>"],
    ),
    ("PSHBTNCHC", ["PSHBTNFLD", when(" 01", "PSHBTNCHC(1 'A')"), "PSHBTNCHC(2 'B')"], [" <B>"]),
    (
        "PSHBTNCHC",
        ["PSHBTNFLD((*NUMCOL 3))", *buttons("A"), "PSHBTNCHC(2 'B' *SPACEB)"],
        [" <A>         <B>"],
    ),
)
def test_where_choices_stand(trial, each, lines):
    assert selection(trial, *each).exfmt("R", {"TEXT": ">Mark"}).text.rstrip().split("\n") == lines


@statements(
    "keyword, control, options, attribute",
    ("CHCAVAIL", "", 0, {}, 0x20),
    ("CHCAVAIL", "CHCAVAIL((*DSPATR UL))", 0, {}, 0x24),
    ("CHCAVAIL", "CHCAVAIL((*COLOR YLW))", 0, {}, 0x32),
    ("CHCAVAIL", "CHCAVAIL((*COLOR YLW))", 0, {"type": MONOCHROME}, 0x20),
    ("CHCSLT", "CHCAVAIL((*COLOR YLW)) CHCSLT((*COLOR RED))", 1, {}, 0x32),
    ("CHCUNAVAIL", "", 2, {}, 0x3A),
    ("CHCUNAVAIL", "CHCUNAVAIL((*COLOR TRQ))", 2, {}, 0x30),
    ("CHCUNAVAIL", "", 2, {"type": MONOCHROME}, 0x20),
    ("SNGCHCFLD", "COLOR(RED)", 0, {}, 0x20),
)
def test_the_look_of_a_choice(trial, keyword, control, options, attribute):
    session = selection(trial, "SNGCHCFLD", *choices("A"), *controls(1), keyword, **options)
    assert session.exfmt("R", {"C1": control}).attribute(1, 5) == attribute


@statement("CHCUNAVAIL")
def test_without_colour_an_unavailable_choice_starts_with_an_asterisk(trial):
    session = selection(trial, "MLTCHCFLD", *choices("Undo"), *controls(1), type=MONOCHROME)
    assert session.exfmt("R", {"C1": 2}).lines[0] == "   *ndo"


@statements(
    "each, attribute, bits",
    ("SNGCHCFLD", ["SNGCHCFLD COLOR(RED) DSPATR(RI)"], 0x2D, 0),
    ("SNGCHCFLD", ["SNGCHCFLD CHGINPDFT"], 0x20, 0),
    ("SNGCHCFLD", ["SNGCHCFLD CHECK(ER)"], 0x24, AUTO_ENTER),
    ("SNGCHCFLD", ["SNGCHCFLD CHECK(FE)"], 0x24, FIELD_EXIT),
    ("SNGCHCFLD", ["SNGCHCFLD(*AUTOENT)"], 0x24, AUTO_ENTER),
    ("SNGCHCFLD", ["SNGCHCFLD(*AUTOENT)", "CHOICE(10 'J')"], 0x24, 0),
    ("SNGCHCFLD", ["SNGCHCFLD(*AUTOENTNN)"], 0x24, 0),
    ("MLTCHCFLD", ["MLTCHCFLD COLOR(PNK) AUTO(RA)"], 0x3C, AUTO_ENTER),
)
def test_the_input_field_of_a_selection(trial, each, attribute, bits):
    terminal = selection(trial, *each, *choices("A"), *controls(1)).exfmt("R")
    assert terminal.attribute(1, 2) == attribute
    assert terminal.field(1, 2)["format"] & (AUTO_ENTER | FIELD_EXIT) == bits


@statements(
    "keyword, values, typed, cursor, returned",
    ("SNGCHCFLD", "SNGCHCFLD", {}, {}, (1, 2), "000"),
    ("SNGCHCFLD", "SNGCHCFLD", {"F": 2}, {}, (1, 2), "201"),
    ("SNGCHCFLD CHOICE", "SNGCHCFLD", {}, {1: "2"}, (1, 2), "201"),
    ("SNGCHCFLD", "SNGCHCFLD", {}, {}, (2, 8), "201"),
    ("SNGCHCFLD", "SNGCHCFLD(*NOAUTOSLT)", {}, {}, (2, 8), "000"),
    ("SNGCHCFLD", "SNGCHCFLD(*AUTOSLTENH)", {}, {}, (2, 8), "000"),
    ("CHCCTL", "SNGCHCFLD", {"C1": 1}, {}, (1, 2), "110"),
    ("CHCCTL", "SNGCHCFLD", {"C2": 2}, {1: "2"}, (1, 2), None),
    ("CHCCTL", "SNGCHCFLD", {"C2": 3}, {1: "2"}, (1, 2), None),
    ("CHCCTL", "SNGCHCFLD", {"C2": 4}, {1: "2"}, (1, 2), None),
    ("MLTCHCFLD", "MLTCHCFLD", {"F": 2}, {}, (1, 2), "000"),
    ("MLTCHCFLD", "MLTCHCFLD", {"C1": 1}, {2: "/"}, (1, 2), "211"),
    ("MLTCHCFLD CHCCTL", "MLTCHCFLD", {"C1": 1}, {1: " "}, (1, 2), "000"),
)
def test_what_a_selection_returns(trial, keyword, values, typed, cursor, returned):
    """The field, then the control fields of its two choices."""
    session = selection(trial, keyword, *choices("A", "B"), *controls(2))
    terminal = session.exfmt("R", values)
    for row in typed:
        terminal.fill(row, 2, typed[row])
    reply = session.key(at=cursor)
    assert (reply and "".join(reply["fields"][name] for name in ("F", "C1", "C2"))) == returned


@statements("keyword", ("SNGCHCFLD CHANGE", "SNGCHCFLD"), ("MLTCHCFLD CHANGE", "MLTCHCFLD"))
def test_change_on_a_selection(trial, keyword):
    session = selection(trial, keyword, "CHANGE(05)", *choices("A"), *controls(1))
    session.exfmt("R").fill(1, 2, "1")
    assert session.answer()["indicators"] == [5]


@statements("keyword", ("SNGCHCFLD CHANGE", "SNGCHCFLD"), ("MLTCHCFLD CHANGE", "MLTCHCFLD"))
def test_an_untouched_selection_leaves_a_shared_change_indicator_on(trial, keyword):
    session = trial(
        record("R"),
        field("NAME", "5A B", 1, 2, "CHANGE(05)"),
        field("F", "2Y0 B", 3, 2, keyword, "CHANGE(05)", *choices("A"), *controls(1)),
        hidden("C1", "1Y0 H"),
    )
    session.exfmt("R").fill(1, 2, "X")
    assert session.answer()["indicators"] == [5]


@statement("CHCCTL")
def test_an_unavailable_choice_has_its_own_message(trial, shared_gateway):
    shared_gateway.add("A.msgf", "MSG1112 Nothing to undo.")
    session = selection(trial, "SNGCHCFLD", *choices("A"), "CHCCTL(1 &C1 MSG1112 TEST/A)")
    session.exfmt("R", {"C1": 2})
    assert session.enter("1") is None and session.terminal.message == "Nothing to undo."


@statements(
    "parameter, cursor, key, number",
    ("PSHBTNCHC", "", (1, 3), "ENTER", "1"),
    ("PSHBTNCHC", "CF01", (1, 3), "F1", "1"),
    ("PSHBTNCHC", "CA03", (1, 3), "F3", "1"),
    ("PSHBTNCHC", "ROLLUP", (1, 3), "PAGEDOWN", "1"),
    ("PSHBTNCHC", "HELP", (1, 3), "HELP", "1"),
    ("PSHBTNFLD", "CF01", (5, 5), "ENTER", "0"),
)
def test_pushing_a_button(trial, parameter, cursor, key, number):
    session = selection(trial, "PSHBTNFLD", f"PSHBTNCHC(1 'A' {parameter})")
    session.exfmt("R", {"F": 1})
    reply = session.key(at=cursor)
    assert (reply["key"], reply["fields"]["F"]) == (key, number)


@statement("PSHBTNCHC")
def test_a_buttons_key_is_added_to_the_record(trial):
    session = selection(trial, "PSHBTNFLD", "PSHBTNCHC(1 'A' CA03)")
    session.exfmt("R")
    assert session.key("F3", at=(5, 5))["key"] == "F3"


def menus(trial, bar="MNUBAR", looks="", pull_down="PULLDOWN", shown="", **options):
    return trial(
        keywords("MNUBARSW MNUCNL(CA12 12) CF05"),
        record("BAR", bar),
        field(
            "PICK",
            "2Y0 B",
            1,
            2,
            "MNUBARCHC(1 FILE '>File   ')",
            when(" 01", "MNUBARCHC(2 FILE 'Edit')"),
            "MNUBARCHC(3 FORM 'View' &EARLY)",
            when(" 02", "MNUBARCHC(4 FORM &TEXT)"),
            looks,
        ),
        hidden("EARLY", "2Y0 H"),
        hidden("TEXT", "9A P"),
        record("FILE", pull_down),
        field("C", "2Y0 B", 1, 1, "SNGCHCFLD", *choices("Open", "Save"), *controls(1), shown),
        hidden("C1", "1Y0 H"),
        record("FORM", "PULLDOWN"),
        field("NAME", "5A B", 1, 1),
        record("APP", when("N03", "MNUBARDSP(BAR &CHOICE &INPUT)")),
        field("A", "5A B", 10, 2),
        field("B", "5A B", 11, 2),
        hidden("CHOICE", "2Y0 H"),
        hidden("INPUT", "2S0 H"),
        **options,
    )


DASHES = " " + "-" * 78


@statements(
    "parts, written, on, lines",
    ("MNUBAR MNUBARCHC", {}, [], [], ["  File   View", DASHES]),
    ("MNUBAR", {"bar": "MNUBAR(*NOSEPARATOR)"}, [], [], ["  File   View", ""]),
    ("MNUBARCHC", {}, [1], [], ["  File   Edit   View", DASHES]),
    ("MNUBARCHC", {}, [2], [], ["  File   View   Help", DASHES]),
    ("MNUBARCHC", {}, None, [1], ["  File   View", DASHES]),
    ("MNUBARDSP", {}, [], [3], ["", ""]),
    ("MNUBARSEP", {"looks": "MNUBARSEP((*CHAR '='))"}, [], [], ["  File   View", " " + "=" * 78]),
)
def test_a_menu_bar(trial, parts, written, on, lines):
    session = menus(trial, **parts)
    if written is not None:
        session.write("BAR", {"TEXT": ">Help"}, written)
    assert session.exfmt("APP", on=on).lines[:2] == lines


@statements(
    "parts, opened, place, attribute",
    ("CHCAVAIL", {}, False, (1, 3), 0x20),
    ("CHCAVAIL", {"type": MONOCHROME}, False, (1, 3), 0x22),
    ("CHCAVAIL", {"looks": "CHCAVAIL((*COLOR YLW))"}, False, (1, 3), 0x32),
    ("CHCSLT", {}, True, (1, 3), 0x22),
    ("CHCSLT", {"type": MONOCHROME}, True, (1, 3), 0x20),
    ("CHCSLT", {"looks": "CHCSLT((*COLOR PNK) (*DSPATR RI))"}, True, (1, 3), 0x39),
    ("CHCSLT", {"pull_down": "PULLDOWN(*NOSLTIND)"}, True, (3, 7), 0x22),
    (
        "CHCSLT",
        {"pull_down": "PULLDOWN(*NOSLTIND)", "shown": "CHCSLT((*COLOR RED))"},
        True,
        (3, 7),
        0x28,
    ),
    ("MNUBARSEP", {}, False, (2, 2), 0x3A),
    ("MNUBARSEP", {"type": MONOCHROME}, False, (2, 2), 0x20),
    ("MNUBARSEP", {"looks": "MNUBARSEP((*COLOR PNK) (*DSPATR RI))"}, False, (2, 2), 0x39),
)
def test_the_look_of_a_menu(trial, parts, opened, place, attribute):
    session = menus(trial, **parts)
    session.write("FILE", {"C1": 1})
    terminal = session.exfmt("APP")
    if opened:
        session.key(at=(1, 3))
    assert terminal.attribute(*place) == attribute


@statement("MNUBARCHC")
def test_a_menu_bar_takes_more_lines_as_needed(trial):
    labels = [f"MNUBARCHC({n} P '{letter * 40}')" for n, letter in enumerate("AB", 1)]
    session = trial(
        record("BAR", "MNUBAR MNUBARDSP"),
        field("F", "2Y0 B", 1, 2, *labels),
        record("P", "PULLDOWN"),
    )
    assert session.exfmt("BAR").lines[:3] == ["  " + "A" * 40, "  " + "B" * 40, DASHES]


def numbers(session, reply):
    """The application's choice and input fields, then the bar's own field and its return field."""
    bar = session.call("read", "BAR")["fields"]
    return [int(each) for each in (*list(reply["fields"].values())[2:], bar["PICK"], bar["EARLY"])]


@statement("MNUBARDSP MNUBARCHC PULLDOWN")
def test_a_choice_in_a_pull_down_is_returned(trial):
    session = menus(trial)
    session.write("FILE")
    terminal = session.exfmt("APP")
    assert "Open" not in terminal.text
    session.key(at=(1, 3))
    assert terminal.at(3, 2, 14) == ":    1. Open :"
    assert numbers(session, session.enter("2", 3, 4)) == [1, 2, 1, 0]


@statement("MNUBARDSP MNUBARCHC")
def test_without_a_choice_all_is_zero(trial):
    session = menus(trial)
    session.exfmt("APP")
    session.key(at=(1, 3))
    session.enter("2", 3, 4)
    session.read("APP")
    assert numbers(session, session.key(at=(10, 2))) == [0, 0, 0, 0]


@statement("MNUBARCHC MNUBARDSP")
def test_a_return_field_and_then_input(trial):
    session = menus(trial)
    session.exfmt("APP")
    assert numbers(session, session.key(at=(1, 10))) == [0, 0, 0, 3]
    session.write("FORM", {"NAME": "LATE"})
    assert "LATE" in session.read("APP").text
    assert numbers(session, session.answer()) == [3, -1, 3, 0]


@statements(
    "steps, place",
    ("MNUBARSW", [("F10", (11, 4))], (1, 3)),
    ("MNUBARSW", [("F10", (11, 4)), ("F10", (1, 10))], (11, 4)),
    ("MNUBARSW", [("F10", (1, 10))], (10, 2)),
    ("MNUCNL", [("ENTER", (1, 4)), ("F12", None)], (1, 3)),
    ("MNUCNL", [("F10", (11, 4)), ("F12", None)], (11, 4)),
)
def test_the_keys_of_a_menu_bar(trial, steps, place):
    session = menus(trial)
    terminal = session.exfmt("APP")
    for key, at in steps:
        assert session.key(key, at=at) is None
    assert terminal.place == place and "Open" not in terminal.text


@statement("MNUCNL")
def test_cancel_outside_the_bar_reaches_the_program(trial):
    session = menus(trial)
    session.exfmt("APP")
    assert session.answer("F12")["indicators"] == [12]


@statements(
    "keyword, returns", ("PULLDOWN", "PULLDOWN", True), ("PULLDOWN", "PULLDOWN(*RSTCSR)", False)
)
def test_a_function_key_outside_a_pull_down(trial, keyword, returns):
    session = menus(trial, pull_down=keyword)
    terminal = session.exfmt("APP")
    session.key(at=(1, 3))
    assert (bool(session.key("F5", at=(20, 70))), terminal.alarms) == (returns, int(not returns))


def bordered(trial, *each, file="CA03", **options):
    return trial(
        keywords(file), record("W", "WINDOW(2 2 2 10)", *each), hidden("TITLE", "6A P"), **options
    )


PINK = when(" 01", "WDWBORDER((*COLOR PNK) (*CHAR '12345678'))")


@statements(
    "each, file, attribute, corners",
    ("WDWBORDER", [], "CA03", 0x3A, "..::"),
    ("WDWBORDER", ["WDWBORDER((*CHAR 'abcdefgh'))"], "CA03", 0x3A, "acfh"),
    ("WDWBORDER", ["WDWBORDER((*COLOR YLW) (*DSPATR RI))"], "CA03", 0x33, "..::"),
    ("WDWBORDER", [], PINK, 0x38, "1368"),
    ("WDWBORDER", ["WDWBORDER((*COLOR RED))"], PINK, 0x28, "1368"),
    ("WDWBORDER", ["WDWBORDER((*COLOR RED))"], "WDWBORDER((*DSPATR BL))", 0x2A, "..::"),
    ("WDWBORDER", [PINK, "WDWBORDER((*COLOR RED) (*DSPATR RI))"], "CA03", 0x39, "1368"),
)
def test_a_border(trial, each, file, attribute, corners):
    terminal = bordered(trial, *each, file=file).exfmt("W", on=[1])
    assert terminal.attribute(2, 2) == attribute
    assert "".join(terminal.at(row, column, 1) for row in (2, 5) for column in (2, 15)) == corners


@statement("WDWBORDER")
def test_a_border_on_a_monochrome_display(trial):
    session = bordered(trial, "WDWBORDER((*COLOR RED) (*DSPATR HI))", type=MONOCHROME)
    assert session.exfmt("W").attribute(2, 2) == 0x22


@statements(
    "each, row, line, attribute",
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head'))"], 2, ".....Head.....", 0x3A),
    ("WDWTITLE", ["WDWTITLE((*TEXT &TITLE) (*COLOR GRN))"], 2, ".... Head ....", 0x20),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head') (*DSPATR RI))"], 2, ".... Head ....", 0x3B),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head') *LEFT)"], 2, "..Head........", 0x3A),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head') *RIGHT)"], 2, "........Head..", 0x3A),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head') *BOTTOM)"], 5, ":.Head.......:", 0x3A),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Heading too long'))"], 2, "..Heading to..", 0x3A),
    ("WDWTITLE", ["WDWTITLE((*TEXT '    '))"], 2, ".....    .....", 0x3A),
    (
        "WDWTITLE",
        ["WDWTITLE((*TEXT 'Head') (*COLOR GRN))", "WDWBORDER((*DSPATR RI))"],
        2,
        ".... Head ....",
        0x21,
    ),
    ("WDWTITLE", ["WDWTITLE((*TEXT 'Head'))", "WDWTITLE((*COLOR RED))"], 2, ".... Head ....", 0x28),
    (
        "WDWTITLE",
        ["WDWTITLE((*TEXT 'Head') (*COLOR RED))", "WDWTITLE((*TEXT 'Next') (*COLOR GRN))"],
        2,
        ".... Head ....",
        0x28,
    ),
)
def test_a_title(trial, each, row, line, attribute):
    terminal = bordered(trial, *each).exfmt("W", {"TITLE": "Head"})
    before = terminal.cells[: terminal.position(row, 8)]
    attributes = [cell for cell in before if 0x20 <= cell < 0x40]
    assert (terminal.at(row, 2, 14), attributes[-1]) == (line, attribute)


@statements(
    "keyword, values",
    ("WINDOW", "WINDOW(4 20 9 30)", {}),
    ("WINDOW", "WINDOW(&LINE &POS 9 30)", {"LINE": 4, "POS": 20}),
)
def test_where_a_window_and_its_fields_stand(trial, keyword, values):
    session = trial(
        record("W", keyword),
        field("F", "8A B", 6, 10),
        hidden("LINE", "2S0 P"),
        hidden("POS", "3S0 P"),
    )
    terminal = session.exfmt("W", values)
    assert (terminal.at(4, 19, 2), terminal.at(14, 53, 2), terminal.place) == (" .", ": ", (10, 31))


@statement("WINDOW", differs="*DFT puts the window on the line below the cursor")
def test_a_default_window_starts_at_the_cursor(trial):
    session = trial(record("R"), field("F", "1A B", 5, 10), record("W", "WINDOW(*DFT 9 30)"))
    session.exfmt("R")
    assert session.again("W").at(5, 10, 3) == "..."


@statements(
    "option, row",
    ("WINDOW MSGLOC", "", 6),
    ("WINDOW MSGLOC", "*NOMSGLIN", 20),
)
def test_a_windows_message_line(trial, option, row):
    session = trial(
        keywords("MSGLOC(20)"),
        record("W", f"WINDOW(2 2 4 8 {option})"),
        field("F", "1A B", 1, 1, when(" 01", "ERRMSG('Far too long')")),
    )
    session.exfmt("W")
    session.again("W", on=[1])
    line = session.screen()["lines"][row - 1]
    assert "Far too" in line and ("long" in line) == bool(option)


@statements("option, returns", ("WINDOW", "", False), ("WINDOW", "*NORSTCSR", True))
def test_a_function_key_outside_a_window(trial, option, returns):
    session = trial(record("W", f"WINDOW(2 2 4 8 {option}) CA03"))
    terminal = session.exfmt("W")
    assert (bool(session.key("F3", at=(20, 70))), terminal.alarms) == (returns, int(not returns))
    assert returns or terminal.place == (3, 4)


def layered(trial):
    session = trial(
        record("BASE", "OVERLAY"),
        field("F", "4A B", 1, 2),
        record("ONE", "WINDOW(3 3 5 10)", when(" 25", "USRRSTDSP")),
        text(1, 1, "one"),
        record("TWO", "WINDOW(12 3 5 10)", when(" 01", "RMVWDW")),
        text(1, 1, "two"),
        record("ADDED", "WINDOW(ONE) OVERLAY", when(" 01", "RMVWDW")),
        text(2, 1, "added"),
        record("ALONE", "WINDOW(ONE)"),
        text(3, 1, "alone"),
    )
    session.write("BASE", {"F": "base"})
    return session


@statements(
    "writes, on, words",
    ("WINDOW", ["ONE", "ADDED"], [], "base one added"),
    ("WINDOW", ["ONE", "ADDED", "ALONE"], [], "base alone"),
    ("WINDOW", ["ONE", "TWO", "ADDED"], [], "base one added"),
    ("WINDOW", ["ONE", "TWO", "BASE"], [], "base"),
    ("RMVWDW", ["ONE", "TWO"], [], "base one two"),
    ("RMVWDW", ["ONE", "TWO"], [1], "base two"),
    ("RMVWDW", ["ONE", "ADDED"], [1], "base one added"),
    ("USRRSTDSP", ["ONE", "BASE"], [25], "base one"),
)
def test_windows_come_and_go(trial, writes, on, words):
    session = layered(trial)
    for name in writes:
        session.exfmt(name, {"F": "base"} if name == "BASE" else {}, on)
        session.answer()
    assert session.terminal.text.replace(".", " ").replace(":", " ").split() == words.split()


@statement("WINDOW")
def test_only_the_top_window_takes_input(trial):
    assert layered(trial).exfmt("ONE").fields == {}


@statements("keyword, allowed", ("WINDOW", "", False), ("USRRSTDSP", "USRRSTDSP", True))
def test_a_thirteenth_window(trial, keyword, allowed):
    session = trial(*(record(f"W{n}", f"WINDOW({n + 1} 2 3 9) {keyword}") for n in range(13)))
    for n in range(12):
        session.write(f"W{n}")
    session.application.send("write", file=session.file, record="W12")
    assert session.application.receive()["ok"] == allowed
