import pytest

from .browser import CHROMIUM, Reader, chromium


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    with chromium() as started:
        yield started


@pytest.fixture
def opened(browser):
    """Opens a page. Each must end without an error, and have asked for nothing but itself."""
    readers = []

    def open_page(path, *arguments, **options):
        readers.append(Reader(browser, path, *arguments, **options))
        return readers[-1]

    yield open_page
    for reader in readers:
        reader.page.close()
        assert (reader.errors, reader.requests) == ([], [])
