"""Opens a page from disk in headless Chromium, and keeps all that it complains of or asks for."""

import os
import shutil
from contextlib import contextmanager
from io import BytesIO

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"]


@contextmanager
def chromium(*flags):
    # As root it does not start with its sandbox.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=[*FLAGS, *flags], chromium_sandbox=not is_root
        )
        yield browser
        browser.close()


class Reader:
    def __init__(self, browser, path, size=(640, 520), **device):
        self.page = browser.new_page(viewport={"width": size[0], "height": size[1]}, offline=True, **device)
        self.page.set_default_timeout(120_000)
        self.errors, self.requests = [], []
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.on("console", lambda line: "INVALID" in line.text and self.errors.append(line.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda asked: self.requests.append(asked.url))
        self.page.goto(path.as_uri())
        self.frame = self.page.frames[-1]
        self.stage = self.frame.locator("#stage")
        self.wait()

    def wait(self):
        self.frame.wait_for_selector("#stage[aria-busy=false]", state="attached")

    def pixels(self):
        """Of the picture, with its rows from the top."""
        self.wait()
        return np.asarray(Image.open(BytesIO(self.stage.screenshot())).convert("RGB")).astype(int)

    def read(self, pixel):
        """What it says with the pointer on a pixel of the picture, from the top left."""
        self.wait()
        self.stage.scroll_into_view_if_needed()
        box = self.stage.bounding_box()
        self.page.mouse.move(box["x"] + pixel[0], box["y"] + pixel[1])
        return self.text("#reading")

    def text(self, selector):
        return self.frame.locator(selector).text_content()

    def slide(self, name, value):
        self.frame.get_by_role("slider", name=name).fill(str(value))

    def switch(self, name):
        self.frame.get_by_role("checkbox", name=name).click()
