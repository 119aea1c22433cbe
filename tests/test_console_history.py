"""Ended jobs, the search and the player, in Chromium."""
from support.gateway import TOKEN, eventually
from support.history import SCREEN, halt, hang_up, operator, start
from test_console import ENTER, ESCAPE, MARKUP

END, HOME, LEFT, RIGHT = "\ue010", "\ue011", "\ue012", "\ue014"


def work(session, *typed):
    for each in typed:
        session.exfmt("ASK")
        session.terminal.fill(3, 2, each)
        session.answer()
    session.exfmt("SHOW", {"NOTE": "The last"})


def test_a_job_is_found_by_a_typed_word_after_a_restart_and_played(gateway, browser):
    session = start(gateway, "record_users = *").session(*SCREEN)
    work(session, MARKUP, "INV40417", *(f"N{index}" for index in range(210)))
    work(gateway.session(*SCREEN), "INV99999")
    halt(gateway)

    browser.open(start(gateway), f"#token={TOKEN}")
    browser.click("Search")
    browser.wait_for("h1", "Search recordings")
    browser.type("inv404", ENTER)
    browser.wait_for("#count", "1 screen")
    assert browser.texts("mark") == ["INV404"]
    browser.click(session.job)
    browser.wait_for("#position", "2 of 213")
    browser.wait_for(".run", "INV40417")
    assert len(browser.texts(".typed")) == 1 and "ENTER" in browser.texts(".answer")[0]
    assert "SCREEN/ASK" in browser.texts(".timeline [aria-current]")[0]

    browser.type(LEFT)
    browser.wait_for(".run", MARKUP)
    assert browser.texts("main img") == []
    browser.type(END)
    browser.wait_for(".run", "The last")
    browser.type(HOME, RIGHT, RIGHT)
    browser.wait_for("#position", "3 of 213")
    browser.type(" ")
    eventually(lambda: int(browser.texts("#position")[0].split()[0]) > 3)
    browser.type(ESCAPE)
    browser.wait_for(".end", "the daemon is stopping")


def test_a_page_that_is_open_when_its_job_ends_stays_useful(gateway, browser):
    viewer = operator("viewer", "special_authority = *JOBCTL")
    session = start(gateway, "record_users = *", extra=viewer).session(*SCREEN)
    work(session, "INV40417")
    browser.open(gateway, f"#token={TOKEN}")
    browser.wait_for(".rows a", "SHOW")
    browser.type(ENTER)
    browser.wait_for(".run", "The last")
    hang_up(session)
    browser.wait_for(".end", "with 1 key")
    assert browser.texts("h1") == [session.job] and "ASK" in browser.texts(".history")[0]
    assert "The last" in browser.texts(".picture")[0]
    browser.click("Play")
    browser.wait_for("#position", "1 of 2")

    browser.open(gateway, "#token=viewer")
    browser.wait_for("#sign-out", "VIEWER")
    browser.click("Ended")
    browser.wait_for(".ended", session.job)
    search = browser.driver.find_element("css selector", "input")
    search.send_keys("2")
    browser.wait_for(".ended", "No ended job matches")
    search.send_keys("\b", session.job)
    browser.click(session.job)
    browser.wait_for(".end", "SCREEN/SHOW")
    assert browser.texts("a.button") == []
