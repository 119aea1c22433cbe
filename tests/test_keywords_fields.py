"""IBM's statements on the keywords that shape, edit and check one field."""
import datetime
import re

from support.dds import constant, field, hidden, keywords, record, text, when
from support.statements import Differs, statement, statements

FIXED_POINT = Differs("a floating-point field holds only what fits its fixed-point form")
MODIFIED, BYPASS = 0x0800, 0x2000


def one_field(trial, definition, *each, **options):
    return trial(record("R", "CA03"), field("F", definition, 1, 2, *each), **options)


@statements(
    "definition, keyword, value, shown",
    ("EDTCDE", "5Y2", "EDTCDE(J)", "-123.45", "123.45-"),
    ("EDTCDE", "7Y2", "EDTCDE(K $)", "-12345.67", "$12,345.67-"),
    ("EDTCDE", "8Y2", "EDTCDE(1 *)", "123456.78", "123,456.78"),
    ("EDTCDE", "8Y2", "EDTCDE(1 *)", "1.5", "******1.50"),
    ("EDTCDE", "5Y2", "EDTCDE(2 *)", "0", "******"),
    ("EDTCDE", "5Y2", "EDTCDE(1 $)", "1.5", "  $1.50"),
    ("EDTCDE", "5Y2", "EDTCDE(2 $)", "0", "       "),
    ("EDTCDE", "3Y0", "EDTCDE(A)", "-125", "125CR"),
    ("EDTCDE", "4Y0", "EDTCDE(N)", "-125", "  -125"),
    ("EDTCDE", "5Y0", "EDTCDE(Z)", "-125", "  125"),
    ("EDTCDE", "5Y0", "EDTCDE(X)", "125", "00125"),
    ("EDTCDE", "3Y0", "EDTCDE(Y)", "1", " 0/1"),
    ("EDTCDE", "4Y0", "EDTCDE(Y)", "1", " 0/01"),
    ("EDTCDE", "5Y0", "EDTCDE(Y)", "1", " 0/00/1"),
    ("EDTCDE", "6Y0", "EDTCDE(Y)", "1", " 0/00/01"),
    ("EDTCDE", "7Y0", "EDTCDE(Y)", "1", "  0/00/01"),
    ("EDTCDE", "8Y0", "EDTCDE(Y)", "1", " 0/00/0001"),
    ("EDTCDE", "5Y0", "EDTCDE(W)", "1", " 0/001"),
    ("EDTCDE", "6Y0", "EDTCDE(W)", "1", "   0/01"),
    ("EDTCDE", "7Y0", "EDTCDE(W)", "1", "   0/001"),
    ("EDTCDE", "8Y0", "EDTCDE(W)", "1", "   0/00/01"),
    ("EDTWRD", "4Y0", "EDTWRD('  &  ')", "1234", "12 34"),
    ("EDTWRD", "4Y0", "EDTWRD(' 0  ')", "1", "  01"),
    ("EDTWRD", "4Y0", "EDTWRD('0   ')", "1", " 001"),
    ("EDTWRD", "4Y0", "EDTWRD('  * ')", "1", "***1"),
    ("EDTWRD", "3Y0", "EDTWRD('  *0')", "12", "*120"),
    ("EDTWRD", "3Y0", "EDTWRD(' 0 *')", "12", " 12*"),
    ("EDTWRD", "7Y2", "EDTWRD('    $0.  ')", "12.5", "   $12.50"),
    ("EDTWRD", "5Y2", "EDTWRD('$  0.  ')", "1", "$  1.00"),
    ("EDTWRD", "6Y0", "EDTWRD('   ,   ')", "12", "     12"),
    ("EDTWRD", "6Y0", "EDTWRD('   , * ')", "12", "*****12"),
    ("EDTWRD", "6Y0", "EDTWRD('  A  B  ')", "123", "    1B23"),
    ("EDTWRD", "3Y0", "EDTWRD('   &CR')", "-12", " 12 CR"),
    ("EDTWRD", "3Y0", "EDTWRD('   &CR')", "12", " 12   "),
    ("EDTWRD", "3Y0", "EDTWRD('   -')", "-12", " 12-"),
    ("EDTWRD", "3Y0", "EDTWRD('   ')", "-12", " 12"),
    ("EDTWRD", "3Y0", "EDTWRD('   -NET')", "12", " 12 NET"),
    ("TIME EDTWRD", "6Y0", "EDTWRD('0 &HRS&  &MINS&  &SECS')", "110645", "11 HRS 06 MINS 45 SECS"),
    ("FLTFIXDEC", "10F3", "FLTFIXDEC", "2718.282", "    2718.282"),
    ("FLTFIXDEC", "10F3", "FLTFIXDEC", "0", "       0.000"),
    ("CHECK", "5S0 B", "CHECK(RB)", "0", "      "),
    ("CHECK", "5S0 B", "CHECK(RZ)", "0", "00000 "),
    ("DATFMT", "L", "TEXT('*ISO is the default')", "1990-06-21", "1990-06-21"),
    ("DATFMT", "L", "DATFMT(*MDY)", "06/21/90", "06/21/90"),
    ("DATFMT", "L", "DATFMT(*DMY)", "21/06/90", "21/06/90"),
    ("DATFMT", "L", "DATFMT(*YMD)", "90/06/21", "90/06/21"),
    ("DATFMT", "L", "DATFMT(*JUL)", "90/172", "90/172"),
    ("DATFMT", "L", "DATFMT(*USA)", "06/21/1990", "06/21/1990"),
    ("DATFMT", "L", "DATFMT(*EUR)", "21.06.1990", "21.06.1990"),
    ("DATFMT", "L", "DATFMT(*JIS)", "1990-06-21", "1990-06-21"),
    ("DATFMT", "L", "DATFMT(*JOB)", "1990-06-21", "06/21/90  "),
    ("DATSEP", "L", "DATFMT(*DMY) DATSEP('-')", "21-06-90", "21-06-90"),
    ("DATSEP", "L", "DATFMT(*JUL) DATSEP(' ')", "90 172", "90 172"),
    ("DATSEP", "L", "DATFMT(*JOB) DATSEP(*JOB)", "1990-06-21", "06/21/90  "),
    ("TIMFMT", "T", "TEXT('*ISO is the default')", "14.00.00", "14.00.00"),
    ("TIMFMT", "T", "TIMFMT(*USA)", "02:00 PM", "02:00 PM"),
    ("TIMFMT", "T", "TIMFMT(*EUR)", "14.00.00", "14.00.00"),
    ("TIMFMT", "T", "TIMFMT(*JIS)", "14:00:00", "14:00:00"),
    ("TIMFMT TIMSEP", "T", "TIMFMT(*HMS) TIMSEP(',')", "14,00,00", "14,00,00"),
    ("TIMSEP", "T", "TIMFMT(*HMS) TIMSEP(' ')", "14 00 00", "14 00 00"),
    ("TIMSEP", "T", "TIMFMT(*HMS) TIMSEP(*JOB)", "14:00:00", "14:00:00"),
    ("MAPVAL", "L", "DATFMT(*MDY) MAPVAL(('01/01/40' *BLANK))", "01/01/40", "        "),
    ("MAPVAL", "L", "DATFMT(*MDY) MAPVAL(('01/01/40' *BLANK))", "01/02/40", "01/02/40"),
    ("MAPVAL", "T", "MAPVAL(('01.00.00' '02.00.00') ('01.00.00' *BLANK))", "01.00.00", "02.00.00"),
    ("DFT", "3A I", "DFT('D')", "X", "D  "),
    ("DFTVAL", "3A", "DFTVAL('AAA')", "ZZZ", "AAA"),
    ("DFTVAL", "3D0", when(" 10", "DFTVAL('000')"), "999", "999"),
    ("CCSID", "3G", "CCSID(1200 *MIN)", "abc", "abc"),
)
def test_what_a_field_shows(trial, definition, keyword, value, shown):
    session = trial(record("R"), field("F", definition, 1, 2, keyword), text("", "+1", "|"))
    assert session.exfmt("R", {"F": value}).lines[0] == f" {shown} |"


@statements(
    "value, shown",
    ("FLTFIXDEC", "-0.02691234", "      -0.027", FIXED_POINT),
    ("FLTFIXDEC", "3.14159E-52", " 3.1416E-052", FIXED_POINT),
)
def test_a_float_with_more_digits_than_its_field(trial, value, shown):
    session = one_field(trial, "10F3", "FLTFIXDEC")
    session.write("R", {"F": value}, file=session.file)
    assert session.read("R").lines[0] == " " + shown


@statements("word, shown", ("EDTWRD", "0   ", " 012"), ("EDTWRD", "0(   )", " (012)"))
def test_a_zero_before_all_digit_positions(trial, word, shown):
    session = one_field(trial, "3Y0", f"EDTWRD('{word}')")
    assert session.exfmt("R", {"F": 12}).lines[0] == " " + shown


@statements(
    "definition, keyword, typed, value",
    ("CHECK", "6Y0", "CHECK(M10)", "612481", "612481"),
    ("CHECK", "6Y0", "CHECK(M10F)", "612480", None),
    ("CHECK", "6Y0", "CHECK(M11)", "137391", "137391"),
    ("CHECK", "10A", "CHECK(M11F)", "9912463513", "9912463513"),
    ("CHECK", "3A", "CHECK(M11)", "140", "140"),
    ("CHECK", "2A", "CHECK(M11)", "60", None),
    ("CHECK", "6A", "CHECK(M10 ME AB)", "", ""),
    ("CHECK", "3Y0", "CHECK(AB) RANGE(1 9)", "", "0"),
    ("CHECK", "3Y0", "CHECK(AB) RANGE(1 9)", "0", None),
    ("CHECK", "9A", "CHECK(VN)", "#A_1", "#A_1"),
    ("CHECK", "9A", "CHECK(VN)", "_A", None),
    ("CHECK", "9A", "CHECK(VN)", "A B", None),
    ("CHECK", "9A", "CHECK(VNE LC)", "a.b", "A.B"),
    ("CHECK", "9A", "CHECK(VNE LC)", ".a", None),
    ("CHECK", "9A", "CHECK(VNE LC)", '"a-b"', '"a-b"'),
    ("CHECK", "9A", "CHECK(VNE LC)", '"a*"', None),
    ("CHECK", "9A", "CHECK(VNE LC)", '"A.B"', "A.B"),
    ("CHECK", "9A", "CHECK(VNE LC)", '"Ab"', '"Ab"'),
    ("CHECK", "5A", "CHECK(LC)", "aB", "aB"),
    ("CHECK", "5A", "CHECK(FE)", "aB", "AB"),
    ("CHECK", "7Y0", "TEXT('No adjustment')", "123-", "-123"),
    ("CHECK", "7Y0", "CHECK(RZ)", "000123-", "-123"),
    ("CHECK", "7S0", "CHECK(RB)", "       ", "0"),
    ("CHECK", "7A", "CHECK(RB)", "    ABC", "    ABC"),
    ("LOWER", "5A", "LOWER", "aB", "aB"),
    ("COMP", "6Y0", "COMP(EQ +021920)", "21920", "21920"),
    ("COMP", "3A", "COMP(EQ 'ABC')", "ABD", None),
    ("COMP", "1Y0", "COMP(NE 5)", "5", None),
    ("COMP", "1Y0", "COMP(LT 5)", "5", None),
    ("COMP", "1Y0", "COMP(NL 5)", "5", "5"),
    ("COMP", "1Y0", "COMP(GT 5)", "5", None),
    ("COMP", "1Y0", "COMP(NG 5)", "6", None),
    ("COMP", "1Y0", "COMP(LE 5)", "5", "5"),
    ("COMP", "1Y0", "COMP(GE 5)", "4", None),
    ("COMP", "5Y2", "COMP(EQ 1.2)", "1.20", "1.20"),
    ("RANGE", "1A", "RANGE('B' 'F')", "F", "F"),
    ("RANGE", "1A", "RANGE('2' '5')", "1", None),
    ("RANGE", "3S0", "RANGE(-100 -50)", " 5}", "-50"),
    ("RANGE", "3S0", "RANGE(-100 -50)", " 4R", None),
    ("RANGE", "3S2", "RANGE(.5 1)", " 50", "0.50"),
    ("RANGE", "5Y2", "RANGE(.01 999.99)", "1.2", "1.20"),
    ("RANGE", "5Y2", "RANGE(.01 999.99)", "100", "100.00"),
    ("VALUES", "1A", "VALUES('A' 'B' 'C' 'D')", "E", None),
    ("VALUES", "3S0", "VALUES(33 -42 01)", " 4K", "-42"),
    ("VALUES", "5Y2", "VALUES(1.2 100)", "100", "100.00"),
    ("VALUES", "2A", "VALUES('A')", " A", None),
    ("VALNUM", "5Y0", "VALNUM", "1 2", None),
    ("VALNUM", "5Y0", "VALNUM", "1+2", None),
    ("VALNUM", "5Y0", "VALNUM", "-12", None),
    ("VALNUM", "5Y0", "TEXT('Without VALNUM')", "1 2", "102"),
    ("VALNUM", "5Y0", "TEXT('Without VALNUM')", "-12", "-12"),
    ("VALNUM", "5Y0", "TEXT('Without')", "1+2", "12", Differs("a sign between digits is refused")),
    ("DUP", "3S0", "DUP(01)", "\x1c" * 3, "0"),
    ("DUP", "1A", "DUP VALUES('A')", "\x1c", "\x1c"),
    ("DUP", "3A", when(" 15", "DUP"), "\x1c" * 3, ""),
    ("EDTWRD", "4Y0", "EDTWRD('  &  ')", " 1 23", "1023", Differs("& is not read as a zero")),
    ("DATFMT", "L", "DATFMT(*JOB)", "06/21/90", "1990-06-21"),
    ("DATFMT", "L", "DATFMT(*EUR)", "06.21.1990", None),
    ("TIMFMT", "T", "TIMFMT(*HMS)", "25:00:00", None),
    ("MAPVAL", "L", "DATFMT(*MDY) MAPVAL(('01/01/40' *BLANK))", "", "01/01/40"),
    ("MAPVAL", "L", "DATFMT(*MDY) MAPVAL(('01/01/40' *BLANK))", "01/02/40", "01/02/40"),
)
def test_what_the_program_gets(trial, definition, keyword, typed, value):
    session = one_field(trial, f"{definition} B", keyword)
    session.exfmt("R")
    reply = session.enter(typed)
    assert (reply and reply["fields"]["F"]) == value


@statements(
    "keyword, on, attribute, format",
    ("AUTO", ["AUTO(RA)"], [], 0x24, 0x40A0),
    ("AUTO", ["AUTO(RAB)"], [], 0x24, 0x4026),
    ("AUTO", ["AUTO(RAZ)"], [], 0x24, 0x4025),
    ("CHECK", [when(" 01", "CHECK(ME)")], [], 0x24, 0x4020),
    ("CHECK", [when(" 01", "CHECK(ER)")], [1], 0x24, 0x40A0),
    ("CHGINPDFT", ["CHGINPDFT"], [], 0x20, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(BL CS HI)"], [], 0x3A, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(FE LC ME MF)"], [], 0x20, 0x404F),
    ("CHGINPDFT", ["CHGINPDFT(CS) DSPATR(HI)"], [], 0x32, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(CS)", when(" 01", "DSPATR(CS)")], [], 0x20, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(ME)", when(" 01", "CHECK(ME)")], [], 0x20, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(UL)", when(" 01", "DSPATR(UL)")], [], 0x20, 0x4020),
    ("CHGINPDFT", ["CHGINPDFT(UL RI) DSPATR(HI)"], [], 0x27, 0x4020),
    ("COLOR", ["COLOR(YLW)"], [], 0x36, 0x4020),
    ("COLOR", ["COLOR(GRN) DSPATR(HI CS BL)"], [], 0x24, 0x4020),
    ("COLOR", ["COLOR(RED) DSPATR(BL)"], [], 0x2E, 0x4020),
    ("COLOR", ["COLOR(RED) DSPATR(BL RI)"], [], 0x2B, 0x4020),
    ("COLOR", ["COLOR(PNK) DSPATR(RI)"], [], 0x3D, 0x4020),
    ("COLOR", ["COLOR(BLU) DSPATR(ND)"], [], 0x27, 0x4020),
    ("COLOR", [when(" 42", "COLOR(YLW)"), when(" 43", "COLOR(TRQ)")], [42, 43], 0x36, 0x4020),
    ("COLOR", [when(" 42", "COLOR(YLW)"), when(" 43", "COLOR(TRQ)")], [43], 0x34, 0x4020),
    ("DSPATR", ["DSPATR(RI)", "DSPATR(BL)"], [], 0x2D, 0x4020),
    ("DSPATR", ["DSPATR(UL HI RI)"], [], 0x27, 0x4020),
    ("DSPATR", ["DSPATR(ND CS)"], [], 0x37, 0x4020),
    ("DSPATR", [when(" 01", "DSPATR(UL)")], [], 0x20, 0x4020),
    ("DSPATR", ["DSPATR(MDT)"], [], 0x24, 0x4020 | MODIFIED),
    ("DSPATR", ["DSPATR(PR)"], [], 0x24, 0x4020 | BYPASS),
)
def test_an_input_fields_look(trial, keyword, on, attribute, format):
    terminal = one_field(trial, "5A B", *keyword).exfmt("R", on=on)
    assert (terminal.attribute(1, 2), terminal.field(1, 2)["format"]) == (attribute, format)


@statement("DSPATR")
def test_every_value_of_an_attribute_field(trial):
    session = trial(record("R"), field("F", "5A B", 1, 2, "DSPATR(&P)"), hidden("P", "1A P"))
    for byte in [*range(0x20, 0x40), *range(0xA0, 0xC0)]:
        terminal = session.exfmt("R", {"P": chr(byte)})
        assert terminal.attribute(1, 2) == byte & 0x7F
        assert bool(terminal.field(1, 2)["format"] & BYPASS) == (byte >= 0xA0)
        session.answer()


@statement("DSPATR")
def test_the_cursor_goes_to_the_first_such_field_on_the_screen(trial):
    fields = [field(f"F{row}", "5A B", row, 2, "DSPATR(PC)") for row in (9, 5)]
    assert trial(record("R"), field("A", "5A B", 1, 2), *fields).exfmt("R").place == (5, 2)


@statement("COLOR")
def test_a_monochrome_display_ignores_colour(trial):
    session = one_field(trial, "5A", "COLOR(RED) DSPATR(HI)", type="IBM-3196-A1")
    assert session.exfmt("R").attribute(1, 2) == 0x22


@statement("CHGINPDFT")
def test_the_lower_level_wins_and_output_fields_are_left_alone(trial):
    session = trial(
        keywords("CHGINPDFT(BL)"),
        record("A"),
        field("F", "5A B", 1, 2),
        record("B", "OVERLAY CHGINPDFT(HI)"),
        field("F", "5A B", 2, 2),
        field("G", "5A", 3, 2),
    )
    session.write("A")
    terminal = session.exfmt("B")
    assert [terminal.attribute(row, 2) for row in (1, 2, 3)] == [0x28, 0x22, 0x20]


@statements(
    "file, own, definition, check, typed, passes",
    ("CHECK", "CHECK(AB)", "CA03", "5A", "CHECK(VN)", "", True),
    ("CHECK", "CA03", "CHECK(AB)", "5A", "CHECK(VNE)", "", True),
    ("VALNUM", "VALNUM", "CA03", "5Y0", "CHECK(FE)", "1 2", False),
    ("VALNUM", "CA03", "VALNUM", "5Y0", "CHECK(FE)", "1 2", False),
)
def test_a_check_for_the_file_or_record(trial, file, own, definition, check, typed, passes):
    session = trial(keywords(file), record("R", own), field("F", f"{definition} B", 1, 2, check))
    session.exfmt("R")
    assert bool(session.enter(typed)) == passes


@statements(
    "check",
    ("COMP", "COMP(EQ 'A')"),
    ("RANGE", "RANGE('A' 'B')"),
    ("VALUES", "VALUES('A')"),
)
def test_only_a_modified_field_is_checked(trial, check):
    session = one_field(trial, "1A B", check, when(" 01", "DSPATR(MDT)"))
    session.exfmt("R")
    assert session.key()
    session.exfmt("R", on=[1])
    assert session.key() is None


@statements(
    "typed, value, indicators",
    ("BLANKS", "100", "100", []),
    ("BLANKS", "0", "0", []),
    ("BLANKS", "     ", "0", [1]),
    ("BLANKS", "", "0", [1]),
)
def test_blanks(trial, typed, value, indicators):
    session = one_field(trial, "5Y0 B", "BLANKS(01)")
    session.exfmt("R", {"F": 7}, on=[1])
    reply = session.enter(typed)
    assert (reply["fields"]["F"], reply["indicators"]) == (value, indicators)


@statement("BLANKS")
def test_blanks_is_off_for_a_field_that_is_overlapped(trial):
    session = trial(
        record("R", "OVERLAY"),
        when(" 15", field("A", "10S0 B", 2, 2)),
        field("B", "10S0 B", 2, 5, "BLANKS(50)"),
    )
    for on, indicators in [([], [50]), ([15, 50], [15])]:
        session.exfmt("R", on=on)
        assert session.answer()["indicators"] == indicators


def changes(trial):
    session = trial(
        record("R", "CA03 CHANGE(88)"),
        field("X", "5A B", 1, 2, "CHANGE(67)", when(" 01", "DSPATR(MDT)")),
        field("Y", "1A B", 2, 2, "VALUES('Y') DUP(16)"),
    )
    return session, session.terminal


@statements(
    "on, row, typed, key, indicators",
    ("CHANGE", [], 1, "SAME", "ENTER", [67, 88]),
    ("CHANGE", [], 2, "Y", "ENTER", [88]),
    ("CHANGE", [1], 2, "Y", "ENTER", [1, 67, 88]),
    ("CHANGE", [], 1, "NEW", "F3", []),
    ("DUP", [], 2, "\x1c", "ENTER", [16, 88]),
)
def test_response_indicators_of_fields(trial, on, row, typed, key, indicators):
    session, terminal = changes(trial)
    session.exfmt("R", {"X": "SAME"}, on)
    terminal.fill(row, 2, typed)
    assert session.answer(key)["indicators"] == indicators


@statement("CHANGE")
def test_change_outlasts_a_failed_check(trial):
    session, terminal = changes(trial)
    session.exfmt("R")
    terminal.fill(1, 2, "NEW")
    terminal.fill(2, 2, "N")
    assert session.key() is None
    terminal.fill(2, 2, "Y")
    assert session.answer()["indicators"] == [67, 88]


@statement("DUP")
def test_dup_outlasts_a_failed_check(trial):
    session = trial(
        record("R"), field("A", "3A B", 1, 2, "DUP(16)"), field("B", "1A B", 2, 2, "VALUES('Y')")
    )
    terminal = session.exfmt("R")
    terminal.fill(1, 2, "\x1c" * 3)
    terminal.fill(2, 2, "N")
    assert session.key() is None
    terminal.fill(2, 2, "Y")
    assert session.answer()["indicators"] == [16]


def add_messages(gateway):
    gateway.add(
        "USRMSGS.msgf", "USR1234 No such name as &1.", "USR0001 First text", "USR0002 Second"
    )


@statement("CHKMSGID")
def test_a_checks_own_message_with_data_on_the_message_line(trial, shared_gateway):
    add_messages(shared_gateway)
    session = trial(
        keywords("MSGLOC(20)"),
        record("R"),
        field("F", "10A B", 1, 2, "CHECK(VN)", "CHKMSGID(USR1234 TEST/USRMSGS &DATA)"),
        hidden("DATA", "12A P"),
    )
    terminal = session.exfmt("R", {"DATA": "that"})
    session.enter("1A")
    assert (terminal.message, terminal.error_row) == ("No such name as that.", 20)


@statements(
    "entry, values, on, shown",
    ("MSGCON", constant(1, 2, "MSGCON(5 USR0001 USRMSGS)"), {}, [], "First"),
    ("MSGCON", constant(1, 2, "MSGCON(8 USR0002 TEST/USRMSGS)"), {}, [], "Second  "),
    ("MSGID", field("F", "5A", 1, 2, "MSGID(USR0001 USRMSGS)"), {}, [], "First"),
    ("MSGID", field("F", "8A", 1, 2, "MSGID(USR 0002 USRMSGS)"), {}, [], "Second  "),
    ("MSGID", field("F", "6A", 1, 2, "MSGID(USR &N TEST/USRMSGS)"), {"N": "0002"}, [], "Second"),
    ("MSGID", field("F", "6A", 1, 2, "MSGID(&ID USRMSGS)"), {"ID": "USR0002"}, [], "Second"),
    (
        "MSGID",
        field("F", "6A", 1, 2, when(" 25", "MSGID(&ID &FILE)"), "MSGID(USR0001 USRMSGS)"),
        {"ID": "USR0002", "FILE": "USRMSGS"},
        [25],
        "Second",
    ),
    (
        "MSGID",
        field("F", "5A", 1, 2, when(" 25", "MSGID(*NONE)"), "MSGID(USR0001 USRMSGS)"),
        {},
        [25],
        "     ",
    ),
)
def test_text_from_a_message(trial, shared_gateway, entry, values, on, shown):
    add_messages(shared_gateway)
    parameters = [hidden("N", "4A P"), hidden("ID", "7A P"), hidden("FILE", "10A H")]
    session = trial(record("R"), entry, text("", "+1", "|"), *parameters)
    assert session.exfmt("R", values, on).lines[0] == f" {shown} |"


@statement("MSGID")
def test_an_input_field_returns_its_message(trial, shared_gateway):
    add_messages(shared_gateway)
    session = one_field(trial, "5A B", "MSGID(USR0001 USRMSGS)")
    session.exfmt("R")
    assert session.answer()["fields"] == {"F": "First"}


@statements(
    "keyword, pattern",
    ("DATE", "DATE", "%m%d%y"),
    ("DATE", "DATE(*SYS *YY)", "%m%d%Y"),
    ("DATE", "DATE(*Y) EDTCDE(Y)", "%m/%d/%y"),
    ("DATE", "DATE(*JOB *YY) EDTCDE(Y)", "%m/%d/%Y"),
    ("DATE EDTCDE", "DATE EDTCDE(X)", "%m%d%y"),
)
def test_the_date(trial, keyword, pattern):
    days = [datetime.datetime.utcnow()]
    shown = trial(record("R"), constant(1, 2, keyword)).exfmt("R").lines[0][1:]
    days.append(datetime.datetime.utcnow())
    assert shown.replace(" ", "0") in [day.strftime(pattern) for day in days]


@statements(
    "keyword, pattern",
    ("TIME", "TIME", r"[ 12]\d:\d\d:\d\d"),
    ("TIME", "TIME EDTWRD('0 &H&  &M&  ')", r"[ 12]\d H \d\d M \d\d"),
    ("TIME EDTCDE", "TIME EDTCDE(X)", r"\d{6}"),
    ("USER", "USER", "QUSER     "),
    ("SYSNAME", "SYSNAME", r"\S.{7}"),
    ("DFT", "DFT('ON')", "ON"),
    ("DFT", "'NAME: ''INN'''", "NAME: 'INN'"),
)
def test_other_constants(trial, keyword, pattern):
    session = trial(record("R"), constant(1, 2, keyword), text("", "+1", "|"))
    assert re.fullmatch(rf" {pattern} \|", session.exfmt("R").lines[0])


@statement("MAPVAL")
def test_the_current_date_can_be_mapped(trial):
    session = one_field(trial, "L B", "MAPVAL((*CUR *BLANK))")
    days = [datetime.datetime.utcnow()]
    session.exfmt("R", {"F": "2000-01-01"})
    value = session.enter("")["fields"]["F"]
    assert value in [day.strftime("%Y-%m-%d") for day in days + [datetime.datetime.utcnow()]]


@statements(
    "definition, keyword, value, shown",
    ("DATSEP", "L", "DATFMT(*MDY)", "06/21/90", "06-21-90"),
    ("DATFMT", "L", "DATFMT(*JOB)", "1990-06-21", "21-06-90"),
    ("TIMSEP", "T", "TIMFMT(*HMS)", "14:00:00", "14.00.00"),
    ("EDTCDE", "6Y0", "EDTCDE(Y)", "210690", "21-06-90"),
    ("EDTCDE", "3Y2", "EDTCDE(1)", "0.00", "0,00"),
)
def test_the_jobs_conventions_stay_on_the_screen(gateway, definition, keyword, value, shown):
    gateway.start(
        gateway="date_format = DMY\ndate_separator = -\ntime_separator = .\n"
        "decimal_format = zero_comma"
    )
    session = gateway.session(record("R"), field("F", f"{definition} B", 1, 2, keyword))
    session.exfmt("R", {"F": value})
    assert session.terminal.lines[0] == " " + shown
    session.terminal.fill(1, 2, shown)
    assert session.answer()["fields"] == {"F": value}


@statement("DFT")
def test_an_input_fields_default_shows_each_time_and_is_returned(trial):
    session = one_field(trial, "1A I", "DFT('D')")
    session.exfmt("R")
    assert session.enter("S")["fields"] == {"F": "S"}
    assert session.exfmt("R").lines[0] == " D" and session.answer()["fields"] == {"F": "D"}


@statements(
    "first, second, shown",
    ("DFTVAL", [10], [50], ["AAA 000 000", "XXX 999 456"]),
    ("DFTVAL", [10], [10], ["AAA 000 000", "AAA 000 000"]),
    ("DFTVAL", [], [], ["AAA 999 000", "AAA 999 000"]),
)
def test_default_values_and_put_override(trial, first, second, shown):
    session = trial(
        record("R", when(" 50", "PUTOVR")),
        field("A", "3A B", 1, 2, "DFTVAL('AAA') OVRDTA"),
        field("B", "3D0", 1, 6, "OVRDTA", when(" 10", "DFTVAL('000')")),
        field("C", "3D0", 1, 10, "DFTVAL('000') OVRDTA"),
    )
    lines = [session.exfmt("R", {"A": "ZZZ", "B": 999, "C": 456}, first).lines[0].strip()]
    lines.append(session.again("R", {"A": "XXX", "B": 999, "C": 456}, second).lines[0].strip())
    assert lines == shown


@statements(
    "keyword, value, lines",
    ("BLKFOLD", "TEXT('No folding')", "one two three", ["one two th", "ree"]),
    ("BLKFOLD", "BLKFOLD", "one two three", ["one two", "three"]),
    ("BLKFOLD", "BLKFOLD", "one two three45", ["one two", "three"]),
)
def test_folding(trial, keyword, value, lines):
    terminal = trial(record("R"), field("F", "15A", 1, 71, keyword)).exfmt("R", {"F": value})
    assert [line.strip() for line in terminal.lines[:2]] == lines


@statement("CNTFLD")
def test_a_continued_field_is_a_rectangle_and_one_value(trial):
    session = trial(record("R"), field("F", "80A B", 3, 4, "CNTFLD(30)"))
    terminal = session.exfmt("R")
    assert [terminal.field(row, 4)["length"] for row in (3, 4, 5)] == [30, 30, 20]
    terminal.fill(4, 4, "B")
    assert session.answer()["fields"] == {"F": " " * 30 + "B"}


@statement("CNTFLD")
def test_a_continued_field_stays_inside_a_window(trial):
    session = trial(record("R", "WINDOW(2 2 5 9)"), field("F", "8A B", 1, 1, "CNTFLD(4)"))
    terminal = session.exfmt("R", {"F": "ABCDEFGH"})
    assert [terminal.at(row, 4, 5) for row in (3, 4)] == ["ABCD ", "EFGH "]


@statement("ALIAS")
def test_a_program_can_use_the_alias(trial):
    session = one_field(trial, "5A", "ALIAS(CUSTOMERNAME)")
    assert session.exfmt("R", {"CUSTOMERNAME": "ANN"}).lines[0] == " ANN"


def referring(trial, gateway, reference, *entries):
    gateway.add(
        "FILE1.pf",
        record("RECORD1"),
        hidden("ITEM", "3A", "ALIAS(ITEM_NUMBER)"),
        hidden("AMT", "5P2", "EDTCDE(1)", "RANGE(1 2)"),
        record("RECORD2"),
        hidden("ITEM", "4A"),
    )
    gateway.add("FILEX.pf", record("FMAT1"), hidden("ITEM", "6A"), library="OTHER")
    return trial(keywords(reference), record("FMAT1", "CA03"), *entries)


@statements(
    "reference, name, keyword, length",
    ("REF", "REF(FILE1)", "ITEM", "", 3),
    ("REF", "REF(TEST/FILE1 RECORD2)", "ITEM", "", 4),
    ("REFFLD", "CA04", "F", "REFFLD(OWN)", 5),
    ("REFFLD", "CA04", "F", "REFFLD(FMAT1/OWN)", 5),
    ("REFFLD", "REF(FILE1)", "F", "REFFLD(OWN *SRC)", 5),
    ("REFFLD", "REF(FILE1)", "F", "REFFLD(ITEM)", 3),
    ("REFFLD", "REF(FILE1)", "F", "REFFLD(ITEM FILEX)", 6),
    ("REFFLD", "REF(FILE1)", "F", "REFFLD(FMAT1/ITEM OTHER/FILEX)", 6),
)
def test_where_a_reference_is_looked_up(trial, shared_gateway, reference, name, keyword, length):
    entries = [field("OWN", "5A", 1, 2), field(name, "R B", 2, 2, keyword)]
    session = referring(trial, shared_gateway, reference, *entries)
    assert session.exfmt("FMAT1").field(2, 2)["length"] == length


@statements(
    "definition, keyword, shown, passes",
    ("REF EDTCDE", "R B", "", "  1.50", False),
    ("DLTCHK", "R B", "DLTCHK", "  1.50", True),
    ("DLTCHK", "R B", "COMP(GT 0)", "  1.50", True),
    ("DLTEDT", "R B", "DLTEDT", "  150", False),
    ("DLTEDT", "R B", "EDTCDE(Z)", "  150", False),
    ("EDTCDE EDTWRD", "R+1 B", "", "   150", True),
)
def test_what_a_reference_brings(trial, shared_gateway, definition, keyword, shown, passes):
    session = referring(
        trial, shared_gateway, "REF(FILE1)", field("AMT", definition, 1, 2, keyword)
    )
    assert session.exfmt("FMAT1", {"AMT": "1.5"}).lines[0] == " " + shown
    assert bool(session.enter("9")) == passes


@statement("ALIAS")
def test_a_reference_brings_the_alias(trial, shared_gateway):
    session = referring(trial, shared_gateway, "REF(FILE1)", field("ITEM", "R", 1, 2))
    assert session.exfmt("FMAT1", {"ITEM_NUMBER": "ABC"}).lines[0] == " ABC"
