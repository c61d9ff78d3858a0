"""Opens a page from disk in headless Chromium, and keeps all that it complains of or asks for."""

import os
import shutil
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"]


@contextmanager
def chromium():
    # As root it does not start with its sandbox.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=FLAGS, chromium_sandbox=not is_root
        )
        yield browser
        browser.close()


class Reader:
    def __init__(self, browser, path, size=(660, 520), before="", **device):
        """The script `before` runs ahead of the page's own."""
        address = Path(path).resolve().as_uri()
        self.page = browser.new_page(viewport={"width": size[0], "height": size[1]}, offline=True, **device)
        self.page.set_default_timeout(90_000)
        self.errors, self.requests = [], []
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        self.page.on("console", lambda line: "INVALID" in line.text and self.errors.append(line.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda asked: asked.url == address or self.requests.append(asked.url))
        self.page.add_init_script(before)
        self.page.goto(address)
        self.frame = self.page.frames[-1]
        if self.frame.parent_frame:
            # Chromium draws no frame that is out of sight.
            self.frame.frame_element().scroll_into_view_if_needed()
        self.stage = self.frame.locator("#stage")
        self.wait()

    def wait(self):
        self.frame.wait_for_selector("#stage[aria-busy=false]", state="attached")

    def size(self):
        return tuple(self.stage.evaluate("stage => [stage.clientWidth, stage.clientHeight]"))

    def pixels(self, selector="#stage"):
        """With the rows from the top."""
        self.wait()
        shot = np.asarray(Image.open(BytesIO(self.frame.locator(selector).screenshot())).convert("RGB"))
        width, height = self.frame.locator(selector).evaluate("part => [part.clientWidth, part.clientHeight]")
        return shot[:height, :width].astype(int)

    def on_screen(self, pixel):
        """Where a pixel of the picture is, counted from its top left."""
        box = self.stage.bounding_box()
        return float(box["x"] + pixel[0]), float(box["y"] + pixel[1])

    def read(self, pixel):
        """What it says with the pointer on that pixel."""
        self.wait()
        self.stage.scroll_into_view_if_needed()
        self.page.mouse.move(*self.on_screen(pixel))
        return self.text("#reading")

    def touch(self, starts, ends):
        """Moves a finger from each start to its end."""
        session = self.page.context.new_cdp_session(self.page)
        for kind, pixels in (("touchStart", starts), ("touchMove", ends), ("touchEnd", [])):
            fingers = [dict(zip("xy", self.on_screen(pixel), strict=True)) for pixel in pixels]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    def text(self, selector):
        return self.frame.locator(selector).text_content()

    def slide(self, name, value):
        self.frame.get_by_role("slider", name=name, exact=True).fill(str(value))

    def switch(self, name):
        self.frame.get_by_role("checkbox", name=name, exact=True).click()
