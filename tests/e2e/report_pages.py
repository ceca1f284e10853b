"""Fixtures that open reports as files in a headless Chromium that has no network.

A test file gives a fixture `site`: a folder with the `replies` of `talus report`, by name."""

import base64
import io
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

# Old NumPy only warns of a list or a text times one of its booleans, which new NumPy refuses.
STRICT = {"PYTHONWARNINGS": "error:In future:DeprecationWarning"}


@pytest.fixture(scope="session")
def make_reports():
    def make(talus, lines):
        with ThreadPoolExecutor() as pool:
            talus.replies = dict(zip(lines, pool.map(
                lambda line: talus.json("report", *line.split(), timeout=120, env=STRICT),
                lines.values())))

    return make


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ("headless disable-gpu disable-quic no-first-run disable-background-networking "
                 "disable-component-update disable-sync disable-dev-shm-usage "
                 "window-size=1200,1000").split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(service=Service(driver), options=options) as chrome:
        chrome.set_network_conditions(offline=True, latency=0, throughput=0)
        yield chrome


class Page:
    def __init__(self, browser, site):
        self.browser, self.site = browser, site

    def open(self, name):
        self.browser.get((self.site.folder / self.site.replies[name]["report"]).as_uri())

    def __call__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def evaluate(self, expression):
        return self.browser.execute_script(f"return {expression}")

    def texts(self, selector):
        elements = f"document.querySelectorAll('{selector}')"
        return self.evaluate(f"Array.from({elements}, element => element.textContent)")

    def headlines(self):
        return dict(zip(self.texts(".headlines dt"), self.texts(".headlines .value")))

    def table(self, selector):
        """The cells of each row, by its first."""
        rows = self.evaluate(f"Array.from(document.querySelectorAll('{selector} tr'), "
                             "row => Array.from(row.cells, cell => cell.textContent))")
        return {row[0]: [cell.replace("\N{NO-BREAK SPACE}", " ") for cell in row[1:]]
                for row in rows}

    def picture(self, selector):
        """The pixels that an image of a drawing holds."""
        data = self(selector).get_attribute("xlink:href").partition(",")[2]
        return Image.open(io.BytesIO(base64.b64decode(data))).convert("RGB")

    def printed(self, *command):
        """Prints to A4, and returns what one of Poppler's programs makes of that."""
        if not shutil.which(command[0]):
            pytest.skip(f"{command[0]} is not on PATH")
        pdf = self.browser.execute_cdp_cmd("Page.printToPDF",
                                           {"paperWidth": 8.27, "paperHeight": 11.69})
        return subprocess.run(command, input=base64.b64decode(pdf["data"]), check=True,
                              stdout=subprocess.PIPE).stdout

    def flow(self):
        """The columns of the canvas's pixels that have the colour of a speed, below the scale."""
        return np.array(self.evaluate("""(() => {
            const view = document.getElementById("view");
            const copy = new OffscreenCanvas(view.width, view.height).getContext("2d");
            copy.drawImage(view, 0, 0);
            const {data} = copy.getImageData(0, 0, view.width, view.height);
            const columns = [];
            for (let i = 0; i < data.length; i += 4)
                if (data[i + 3] == 255 && Math.max(data[i], data[i + 2]) - data[i + 1] > 40
                    && i / 4 / view.width > 40)
                    columns.push(i / 4 % view.width);
            return columns;
        })()"""))


@pytest.fixture
def page(browser, site):
    """Any error of a script, and any attempt to fetch something, fails the test."""
    yield Page(browser, site)
    assert browser.get_log("browser") == []
