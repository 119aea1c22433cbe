"""The console's overview, and its selection of many jobs."""
from support.gateway import TOKEN, digest, eventually
from support.upgrading import hung, upgrade

SELECT_ALL = "\ue009a"


def devices(browser):
    return [name.split("/")[2] for name in browser.texts(".rows a > :first-child")]


def search(browser, text):
    browser.driver.find_element("css selector", "input").send_keys(SELECT_ALL)
    browser.type(text)


def test_the_overview_shows_the_status_and_leads_to_the_jobs(gateway, browser, certificate):
    gateway.start(
        gateway="max_jobs = 4",
        extra=f"[listener safe]\naddress = 127.0.0.1:0\nservice = main\n{certificate[0]}\n"
        f"[operator viewer]\ntoken_sha256 = {digest('viewer')}",
    )
    gateway.session(devices=["DOCK1"]).message("Hello")
    gateway.session(devices=["DOCK2"])
    gateway.configure(gateway="<b>x</b> = 1")
    gateway.try_post("/v1/reload")
    browser.open(gateway, f"#token={TOKEN}")
    browser.click("Overview")
    browser.wait_for("#state", "Reload failed")
    browser.wait_for("#last_reload", 'no key "<b>x</b>"')
    assert browser.texts("#limits td")[:3] == ["max_jobs", "2", "4"]
    assert browser.texts("#certificates td")[::2] == ["listener safe", "29"]
    assert "Jobs started2" in browser.texts(".graph h2")
    browser.driver.find_element("css selector", ".tile a[href$=MSGW]").click()
    eventually(lambda: devices(browser) == ["DOCK1"])

    browser.open(gateway, "#token=viewer")
    browser.wait_for("#sign-out", "VIEWER")
    browser.click("Overview")
    browser.wait_for("#services", "main")
    assert browser.texts("#limits, .graphs") == ["", ""]


def test_jobs_are_sorted_selected_sent_a_message_and_ended(gateway, browser):
    sessions = [gateway.session(devices=[name]) for name in ("DOCK2", "MYDOCK", "DOCK1")]
    browser.open(gateway, f"#token={TOKEN}")
    browser.wait_for("#count", "3 jobs")
    browser.click("Device")
    eventually(lambda: devices(browser) == ["DOCK1", "DOCK2", "MYDOCK"])
    search(browser, "status=BUSY")
    browser.wait_for("[role=alert]", "There is no status BUSY")
    assert devices(browser) == []
    search(browser, "user=*ALL")
    browser.wait_for("#count", "3 jobs")
    browser.driver.find_element("css selector", ".heading .tick").click()
    browser.wait_for("#selected", "3 selected")
    search(browser, "dock*")
    browser.wait_for("#selected", "2 selected")

    browser.click("Message")
    browser.type("Lunch / tea")
    browser.click("Send")
    browser.wait_for("#outcome", "Sent the message to 2 jobs")
    sessions[0].terminal.wait_for_read("Lunch / tea")
    browser.click("End")
    browser.click("Cancel")
    assert len(gateway.jobs()) == 3
    browser.click("End")
    browser.click("End 2 jobs")
    browser.wait_for("#outcome", "Ended 2 jobs")
    assert [job["device"] for job in gateway.jobs()] == ["MYDOCK"]


def test_each_list_says_that_a_hung_process_is_left_out(gateway, browser):
    gateway.session(devices=["DOCK1"])
    first = upgrade(gateway)
    gateway.session(devices=["DOCK2"])
    notice = f"The old process {first} does not answer"
    with hung(first):
        browser.open(gateway, f"#token={TOKEN}")
        browser.wait_for("[role=alert]", notice)
        assert devices(browser) == ["DOCK2"]
        for view, heading in ("records", "Record formats"), ("overview", "Overview"):
            browser.open(gateway, f"#/{view}")
            browser.wait_for("h1", heading)
            browser.wait_for("[role=alert]", notice)
    assert browser.texts("#processes td")[-1] == "no answer"
