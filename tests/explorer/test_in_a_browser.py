"""The explorer in JupyterLab, which the test serves on this machine. Run it with ``make browser``."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time

import pytest
from cases import EXAMPLES, ROOT

pytestmark = pytest.mark.skipif(not os.environ.get("WEAROUT_BROWSER"), reason="run by make browser")

CODE = f"""import wearout
model = wearout.load({str(EXAMPLES / "partial-product.toml")!r})
wearout.explore(model, paper="partial-product", claim="cost-formula")"""


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def notebook_url(tmp_path):
    cell = {"cell_type": "code", "source": CODE, "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (tmp_path / "a.ipynb").write_text(
        json.dumps({"cells": [cell], "metadata": kernel, "nbformat": 4, "nbformat_minor": 4})
    )
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = (
        f"--no-browser --allow-root --ip=127.0.0.1 --port={port} --IdentityProvider.token=test --expose-app-in-browser "
        "--LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT), "JUPYTER_CONFIG_DIR": str(tmp_path / "settings")}
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *flags.split()], cwd=tmp_path, env=environment
    ) as server:
        try:
            until(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
            yield f"http://127.0.0.1:{port}/doc/tree/a.ipynb?token=test"
        finally:
            server.terminate()


@pytest.fixture
def browser():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    for flag in (*flags.split(), "--disable-component-update", "--window-size=1500,1250", *as_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def test_dragging_a_slider_redraws(notebook_url, browser, tmp_path):
    from selenium.webdriver import ActionChains

    def pictures():
        script = "return [...document.querySelectorAll('img.widget-image')].filter(i => i.naturalWidth).map(i => i.src)"
        return browser.execute_script(script)

    def text():
        return browser.find_element("css selector", "body").text

    browser.get(notebook_url)
    until(lambda: "Idle" in text())
    browser.execute_script("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    until(lambda: len(pictures()) == 2 and "N=6" in text() and "working" not in text())
    before = pictures()

    slider = browser.find_element(
        "xpath", "//label[text()='costs.replacement']/..//div[contains(@class, 'noUi-handle')]"
    )
    ActionChains(browser).drag_and_drop_by_offset(slider, -45, 0).perform()
    until(lambda: not set(before) & set(pictures()) and "best policy" in text() and "N=6" not in text())
    until(lambda: "working" not in text())
    browser.save_screenshot(tmp_path / "explorer.png")
    assert "no result" not in text()
