"""Help ▸ Manual: the shipped Markdown in a window of its own, with search."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from PySide6.QtCore import QBuffer, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QTextDocument
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QTextBrowser,
    QWidget,
)

from ..project.storage import load_project
from ..shipped import MANUAL
from .documents import Documents
from .panels.base import Panel
from .widgets.controls import button, column, row

CONTENTS = "README.md"
#: The part that F1 opens, by the panel's title.
PARTS = {
    "Data": "guide/reading.md",
    "Point": "guide/reading.md#leave-a-point-out",
    "Table": "guide/reading.md#leave-a-point-out",
    "Notes": "guide/reading.md#answer-a-doubt",
    "Method": "guide/methods.md",
    "Variogram": "guide/methods.md#kriging-and-the-variogram",
    "Why This Value?": "guide/p-and-r.md#why-this-value",
    "Grid": "reference/window.md#the-grid",
    "Profile": "reference/window.md#mouse-and-keys",
    "Colours": "guide/pictures.md#colours-and-opacity",
    "Opacity": "guide/pictures.md#colours-and-opacity",
    "Scene": "guide/pictures.md",
    "Layers": "guide/pictures.md#layers",
    "Isosurfaces": "guide/pictures.md#slices-and-isosurfaces",
    "Slices": "guide/pictures.md#slices-and-isosurfaces",
    "Slice View": "guide/pictures.md#slices-and-isosurfaces",
    "Map": "guide/pictures.md#slices-and-isosurfaces",
    "Section": "guide/pictures.md#figures-and-sections",
    "Field and Masks": "guide/fields.md",
    "Place": "guide/earth.md",
    "History": "guide/time.md",
    "Quality": "guide/trust.md#score-the-method",
    "Tuning": "guide/trust.md#let-shepard-choose",
    "Compare": "guide/trust.md#compare-two-results",
    "Amounts": "guide/amounts.md",
    "Where Next": "guide/amounts.md#where-to-measure-next",
}
_PICTURE_WIDTH, _THUMBNAIL_WIDTH = 720, 210
_STYLE = """
pre { background-color: rgba(128, 128, 128, 0.15); white-space: pre-wrap; }
table { border-collapse: collapse; margin-top: 8px; }
td, th { border-bottom: 1px solid gray; padding: 4px 8px; text-align: left; }
h2, h3 { margin-top: 24px; }
li { margin-bottom: 4px; }
"""


class Part(NamedTuple):
    address: str
    title: str
    text: str


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@cache
def parts() -> list[Part]:
    """What stands under each heading, in the order of the contents."""
    listed = re.findall(r"\]\((\S+\.md)\)", (MANUAL / CONTENTS).read_text("utf-8"))
    pages = [*listed, *sorted(page.relative_to(MANUAL).as_posix() for page in MANUAL.glob("*/*.md"))]
    found = []
    for page in dict.fromkeys(pages):
        _, *pieces = re.split(r"^#+ (.*)", (MANUAL / page).read_text("utf-8"), flags=re.M)
        found.append(Part(page, pieces[0], pieces[1]))
        for heading, text in zip(pieces[2::2], pieces[3::2], strict=True):
            found.append(Part(f"{page}#{anchor_of(heading)}", f"{pieces[0]} ▸ {heading}", text))
    return found


def search(query: str) -> list[Part]:
    """The parts with all the words, first those with them in their title. Without words, the pages."""
    if not (words := query.lower().split()):
        return [part for part in parts() if "#" not in part.address]
    found = [part for part in parts() if all(word in f"{part.title} {part.text}".lower() for word in words)]
    return sorted(found, key=lambda part: -sum(word in part.title.lower() for word in words))


def html_of(page: Path, pixel_ratio: float) -> str:
    def heading(match: re.Match[str]) -> str:
        return f'<{match[1]}><a name="{anchor_of(match[2])}">{match[2]}</a></{match[1]}>'

    def picture(match: re.Match[str]) -> str:
        """Scaled here, since the browser would drop pixels. One that is a link is small."""
        image, link = QImage(str(page.parent / match[2])), match[1] or ""
        side = _THUMBNAIL_WIDTH if link else _PICTURE_WIDTH
        width = min(image.width(), side, side * 3 // 4 * image.width() // max(image.height(), 1))
        image = image.scaledToWidth(round(width * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
        image.save(buffer := QBuffer(), "BMP")  # type: ignore[call-overload,unused-ignore]
        source = f"data:image/bmp;base64,{b64encode(buffer.data().data()).decode()}"
        return f'{link}<img src="{source}" width="{width}"{match[3]}' + "<br>" * bool(link)

    html = MarkdownIt().enable("table").render(page.read_text("utf-8"))
    html = re.sub(r"<(h\d)>(.*)</h\d>", heading, html).replace("\n</code></pre>", "</code></pre>")
    return re.sub(r'(<a [^>]*>)?<img src="([^"]*)"([^>]*>)', picture, html)


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, address: QUrl | str) -> Any:
        if kind == QTextDocument.ResourceType.HtmlResource.value:
            return html_of(Path(QUrl(address).toLocalFile()), self.devicePixelRatioF())
        return super().loadResource(kind, address)


class Manual(QDialog):
    def __init__(self, window: QWidget, open_project: Callable[[Path], None]) -> None:
        super().__init__(window, Qt.WindowType.Window)
        self.setWindowTitle("Shepard Manual")
        self._open_project = open_project
        self.query, self.results = QLineEdit(placeholderText="Search", clearButtonEnabled=True), QListWidget()
        self.query.setAccessibleName("Search")
        self.results.setAccessibleName("Pages")
        self.results.setWordWrap(True)
        self.results.setSpacing(2)
        self.results.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browser = _Browser(openLinks=False)
        self.browser.document().setDefaultStyleSheet(_STYLE)
        self.browser.document().setDocumentMargin(18)
        back = button("Back", "Return to the page before.", self.browser.backward)
        back.setShortcut(QKeySequence.StandardKey.Back)
        back.setAutoDefault(False)
        side, halves = QWidget(), QSplitter(childrenCollapsible=False)
        column(side, row(self.query, back, stretch=0), self.results).setContentsMargins(8, 8, 8, 8)
        halves.addWidget(side)
        halves.addWidget(self.browser)
        halves.setSizes([280, 790])
        column(self, halves)
        self.resize(1080, 700)
        self.query.textChanged.connect(self._list)
        self.query.returnPressed.connect(lambda: self.results.setCurrentRow(0))
        self.results.currentItemChanged.connect(self._open_result)
        self.browser.anchorClicked.connect(self.follow)
        self._list("")

    @classmethod
    def open_for(cls, window: QWidget, documents: Documents) -> None:
        """At the part for the panel under the pointer, or else for the one with the keyboard's focus."""

        def open_project(path: Path) -> None:
            # Without its path, saving leaves the manual alone. With it, the window asks where the data is.
            project = load_project(path)
            documents.open(project, None if project.source.sample else path)

        focus = QApplication.focusWidget()
        # A panel's heading lies beside it, in the same parent.
        around = [(panel, panel.parentWidget() or panel) for panel in window.findChildren(Panel)]
        titles = [panel.title for panel, whole in around if whole.isVisible() and whole.underMouse()]
        titles += [panel.title for panel, whole in around if focus and whole.isAncestorOf(focus)]
        manual = window.findChild(cls) or cls(window, open_project)
        manual.show()
        manual.open_at(PARTS.get(titles[0], CONTENTS) if titles else CONTENTS)
        manual.raise_()
        manual.activateWindow()

    def open_at(self, address: str) -> None:
        self.follow(QUrl.fromLocalFile(MANUAL / CONTENTS).resolved(QUrl(address)))

    def follow(self, link: QUrl) -> None:
        link = self.browser.source().resolved(link)
        if not link.isLocalFile():
            QDesktopServices.openUrl(link)
        elif link.fileName().endswith(".shepard"):
            self._open_project(Path(link.toLocalFile()))
        else:
            self.browser.setSource(link, QTextDocument.ResourceType.HtmlResource)

    def _list(self, query: str) -> None:
        self.results.clear()
        for part in search(query):
            QListWidgetItem(part.title, self.results).setData(Qt.ItemDataRole.UserRole, part.address)
        if not self.results.count():
            QListWidgetItem("Nothing was found.", self.results).setFlags(Qt.ItemFlag.NoItemFlags)

    def _open_result(self, item: QListWidgetItem | None) -> None:
        if item is not None and (address := item.data(Qt.ItemDataRole.UserRole)):
            self.open_at(address)
