"""An exported page in a browser, used as people use it."""

import json
import time
from contextlib import suppress

from selenium.common import TimeoutException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait


class WebPage:
    def __init__(self, browser, path, address="", size=(1280, 720)):
        """A narrow one is a phone's, with touch."""
        self.browser, (width, height) = browser, size
        if browser.name == "chrome":
            metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500}
            browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
            browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": width < 500})
        browser.get("about:blank")
        browser.get(f"{path.as_uri()}#{address}")
        self.run("await vicsek.ready")

    def run(self, script):
        """The body of an async function."""
        return self.browser.execute_script(f"return (async () => {{ {script} }})()")

    def __call__(self, name, *arguments):
        """A call of `window.vicsek`."""
        return self.run(f"return vicsek.{name}(...{json.dumps(arguments)})")

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def wait(self, condition):
        return WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    def wait_for_result(self, script, expected):
        """What is shown follows the worker by any number of frames."""
        with suppress(TimeoutException):
            self.wait(lambda: self.run(script) == expected)
        assert (result := self.run(script)) == expected, f"{result} is not {expected}"

    def drawn(self):
        self.run("for (let k = 0; k < 3; k++) await new Promise(requestAnimationFrame)")

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def type(self, name, text):
        self[f"{name}-value"].click()
        self[f"{name}-value"].send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)

    def value(self, name):
        return self[f"{name}-value"].get_property("value")

    def touch(self, phase, name, *points):
        """`phase` is Start, Move or End. Each finger is at shares of an element's width and height."""
        box = self.run(f"return document.getElementById('{name}').getBoundingClientRect().toJSON()")
        fingers = [{"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]} for x, y in points]
        self.browser.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": f"touch{phase}", "touchPoints": fingers}
        )
        time.sleep(0.03)

    def tap(self, name, point=(0.5, 0.5)):
        self.run(f"document.getElementById('{name}').scrollIntoView({{block: 'nearest'}})")
        self.touch("Start", name, point)
        self.touch("End", name)

    def picture(self):
        self.drawn()
        return self.run("return document.getElementById('flock-0').toDataURL()")

    @property
    def address(self):
        return self.browser.current_url.partition("#")[2]
