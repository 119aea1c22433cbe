"""Headless Chromium, by way of Selenium."""
import os
import shutil

import pytest

from .gateway import eventually

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
]


class Browser:
    def __init__(self):
        webdriver = pytest.importorskip("selenium.webdriver", reason="Selenium is not installed")
        if not (shutil.which("chromium") and shutil.which("chromedriver")):
            pytest.skip("chromium and chromedriver are not both on PATH")
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
        self.driver = webdriver.Chrome(options=options, service=service)
        self.driver.set_window_size(1400, 900)

    def open(self, gateway, fragment=""):
        self.driver.get("http://%s:%d/" % gateway.address("management") + fragment)

    def texts(self, selector):
        """In one step, since the page may replace an element between two."""
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.driver.execute_script(script, selector)

    def wait_for(self, selector, text):
        try:
            eventually(lambda: any(text in each for each in self.texts(selector)))
        except AssertionError:
            raise AssertionError(f"no {text!r} in {selector}: {self.texts('main')}") from None

    def click(self, label):
        path = f"//*[self::a or self::button][normalize-space()='{label}'][not(@disabled)]"
        eventually(lambda: self.driver.find_elements("xpath", path))[-1].click()

    def type(self, *keys):
        self.driver.switch_to.active_element.send_keys(*keys)

    def faults(self):
        """Script errors and breaches of the page's policy; not refused requests."""
        return [each for each in self.driver.get_log("browser") if each["source"] != "network"]
