"""The manual's site, opened from disk as its reader would."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.page.browser import chromium

ROOT = Path(__file__).resolve().parents[2]


def test_the_search_works_without_a_network(tmp_path):
    source = shutil.copytree(ROOT / "docs", tmp_path / "docs")
    shutil.copy(ROOT / "resources" / "shepard.svg", source / "site")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path / "site"]
    subprocess.run(build, cwd=ROOT, env=os.environ | {"MANUAL_SOURCE": str(source)}, check=True)
    with chromium() as browser:
        page, asked, errors = browser.new_page(offline=True), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", errors.append)
        page.goto((tmp_path / "site" / "tutorial.html").as_uri())
        page.get_by_role("textbox", name="Search").press_sequentially("nugget")
        page.locator(".md-search-result__link", has_text="Kriging and the variogram").first.click()
        page.wait_for_url("**/guide/methods.html*")
    assert not errors and all(url.startswith(("file:", "data:")) for url in asked)
