"""The web console, in Chromium."""
from support.dds import field, record, text
from support.gateway import TOKEN, digest, eventually
from support.host import Relayed, at, screen

ENTER, ESCAPE, DOWN = "\ue007", "\ue00c", "\ue015"
SCREEN = (
    record("MAIN"),
    text(1, 2, "Main", "COLOR(RED)"),
    field("A", "40A B", 3, 2),
    field("PIN", "9A B", 4, 2, "DSPATR(ND)"),
    record("PROMPT", "WINDOW(8 20 6 30)"),
    text(2, 2, "In a window"),
    record("UNUSED"),
    text(1, 2, "Unused"),
)
MARKUP = "<img src=x onerror=alert(1)>"


def test_an_operator_signs_in_follows_a_job_into_a_window_and_acts_on_it(gateway, browser):
    browser.open(gateway.start())
    browser.wait_for("h1", "Sign in")
    browser.type("wrong", ENTER)
    browser.wait_for("[role=alert]", "GWY0201")
    browser.type(TOKEN, ENTER)
    browser.wait_for(".empty", "No jobs")

    session = gateway.session(*SCREEN)
    session.exfmt("MAIN", {"A": MARKUP, "PIN": "HIDDEN"})
    browser.wait_for(".rows a", "MAIN")
    browser.type(DOWN, ENTER)
    browser.wait_for(".run.red", "Main")
    browser.wait_for(".run", MARKUP)
    assert browser.texts(".outline") == ["MAIN"] and browser.texts("main img") == []
    assert "HIDDEN" not in browser.driver.page_source

    session.answer()
    session.exfmt("PROMPT")
    browser.wait_for(".outline.frame", "PROMPT *WINDOW")
    browser.wait_for(".run", "In a window")
    browser.wait_for(".history", "PROMPT")

    browser.click("Suspend")
    browser.wait_for("#state", "HLD")
    session.terminal.wait(lambda: session.terminal.locked)
    browser.click("Restore")
    session.terminal.wait_for_read("In a window")

    browser.click("Message")
    browser.type("Lunch")
    browser.click("Send")
    session.terminal.wait_for_read("Lunch")
    browser.click("End")
    browser.click("End job")
    browser.wait_for("#state", "This job has ended")


def test_the_list_is_searched_and_sorted_and_the_records_are_listed(gateway, browser):
    def devices():
        return [name.split("/")[2] for name in browser.texts(".rows a > :first-child")]

    for device in ("DOCK1", "DOCK2", "OFFICE"):
        gateway.session(*SCREEN, devices=[device]).exfmt("MAIN")
    browser.open(gateway, f"#token={TOKEN}")
    browser.wait_for("#count", "3 jobs")
    assert "token" not in browser.driver.current_url
    browser.type("/")
    browser.type("dock")
    browser.click("Job")
    eventually(lambda: devices() == ["DOCK2", "DOCK1"])
    browser.click("Record formats")
    browser.wait_for("#unused", "PROMPT  UNUSED")
    browser.wait_for("#used", "MAIN")
    assert browser.texts("#used td")[:4] == ["MAIN", "TEST/SCREEN", "3", "3"]

    browser.click("Dark" if browser.texts("#theme") == ["Dark"] else "Light")
    assert browser.driver.execute_script("return localStorage.theme") in ("dark", "light")
    gateway.process.terminate()
    browser.wait_for("#connection", "Reconnecting")
    browser.wait_for("[role=alert]", "cannot be reached")


def test_an_operator_without_permissions_gets_no_screen_and_no_buttons(gateway, browser):
    viewer = f"[operator viewer]\ntoken_sha256 = {digest('viewer')}\nspecial_authority = *JOBCTL"
    gateway.start(extra=viewer).session(*SCREEN).exfmt("MAIN")
    browser.open(gateway, "#token=viewer")
    browser.wait_for(".rows a", "MAIN")
    browser.type(ENTER)
    browser.wait_for(".picture", "allow = screens")
    assert browser.texts("main button") == []
    browser.type(ESCAPE)
    browser.wait_for("h1", "Jobs")


def test_a_job_that_needs_attention_is_first_and_its_screen_can_be_named(gateway, host, browser):
    Relayed(gateway, host).send(screen(at(1, 30, "Orders")))
    Relayed(gateway, host).send(screen(at(1, 28, "Display Program Messages")))
    browser.open(gateway, f"#token={TOKEN}")
    browser.wait_for(".rows a", "Orders")
    assert "! Display Program Messages" in browser.texts(".rows a")[0]
    browser.type(DOWN, DOWN, ENTER)
    browser.wait_for("#section", "[screen Orders]\ntitle = Orders")
