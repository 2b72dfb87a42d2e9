"""Chromium with its network off, to open a report as its reader would."""

import contextlib
import json
import shutil

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")

_FLAGS = (
    "--headless=new",
    "--no-sandbox",  # which root and containers need
    "--disable-dev-shm-usage",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",  # WebGL with no graphics card
    "--hide-scrollbars",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)


@contextlib.contextmanager
def opened_browser():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in _FLAGS:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield Browser(driver)


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, width=1200, height=900):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get("about:blank")
        self.requests(), self.errors()
        self.driver.get(path.resolve().as_uri())
        self.wait_for("document.body.dataset.drawn")

    def value(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def wait_for(self, expression):
        from selenium.webdriver.support.wait import WebDriverWait

        return WebDriverWait(self.driver, 120, 0.1).until(lambda _: self.value(expression))

    def errors(self):
        """Since they were last asked for."""
        log = self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["level"] == "SEVERE"]

    def requests(self):
        """The addresses since they were last asked for, but for those that hold their own data."""
        log = self.driver.get_log("performance")
        events = (json.loads(entry["message"])["message"] for entry in log)
        sent = (each["params"] for each in events if each["method"] == "Network.requestWillBeSent")
        addresses = (each["request"]["url"] for each in sent)
        return [each for each in addresses if not each.startswith(("data:", "blob:"))]

    def middle_of(self, selector):
        """In the window's pixels, once it is scrolled into view."""
        element = f"document.querySelector({selector!r})"
        self.value(f"{element}.scrollIntoView({{block: 'center'}})")
        box = self.value(f"{element}.getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def point(self, x, y, kind="mouseMoved", held=False):
        button = {"button": "left", "buttons": int(held), "clickCount": 1}
        event = {"type": kind, "x": x, "y": y} | (button if held or kind != "mouseMoved" else {})
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", event)
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
        )

    def drag(self, x, y, right):
        self.point(x, y)
        self.point(x, y, "mousePressed", held=True)
        for step in (1, 2, 3):
            self.point(x + right * step / 3, y, held=True)
        self.point(x + right, y, "mouseReleased")

    def reading(self, figure, x, y):
        """The text that appears when the pointer rests there."""
        self.point(x - 1, y)
        self.point(x, y)
        texts = f"[...document.querySelectorAll('#{figure} :is(.hovertext, .hoverlayer) text')]"
        lines = "[...(each.children.length ? each.children : [each])].map((l) => l.textContent)"
        return self.wait_for(f"{texts}.flatMap((each) => {lines}).join(' ')")
