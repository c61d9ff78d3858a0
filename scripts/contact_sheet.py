"""Draws the first picture of every file in a folder onto one sheet, to be judged by eye.

python scripts/contact_sheet.py FOLDER SHEET.png [--only TEXT ...] [--size W H] [--set KEYWORD=VALUE ...]
    [--together FILE FILE ...] ...
"""

import argparse
import ast
from contextlib import closing, suppress
from pathlib import Path

from PIL import Image, ImageDraw

from shepard_gui import workflow
from shepard_gui.model.errors import ShepardError
from shepard_gui.model.task import Task
from shepard_gui.project.parts import with_keywords
from shepard_gui.scene.picture import picture_of
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.ui.state.opening import looking_for_times, read_new
from shepard_gui.workflow.arranging import project_of_files
from shepard_gui.workflow.cache import Cache

#: Notes, and the files that only accompany a shapefile.
NOT_DATA = {"", ".md", ".cpg", ".dbf", ".prj", ".shx"}


def first_picture(paths, settings, renderer):
    """As the window opens them."""
    task, names = Task(), [str(path) for path in paths]
    asked = with_keywords(project_of_files(names, task)[0], settings)
    project, loaded = read_new(looking_for_times(asked), task, Cache())
    model = workflow.prepare(project, loaded.reading.points, task)
    return Image.fromarray(renderer.render(picture_of(model, model.volume(task)), None, paths[0].name))


def setting(text):
    keyword, _, value = text.partition("=")
    with suppress(ValueError, SyntaxError):
        return keyword, ast.literal_eval(value)
    return keyword, value


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("sheet", type=Path)
    parser.add_argument("--only", nargs="+", default=[""], help="files whose paths hold one of these")
    parser.add_argument("--skip", nargs="+", default=[], help="files whose paths hold one of these")
    parser.add_argument("--size", nargs=2, type=int, default=(520, 400), help="of each picture")
    parser.add_argument("--columns", type=int, default=3)
    parser.add_argument("--set", nargs="+", type=setting, default=[], help="as in extrapolation=show")
    parser.add_argument(
        "--together", nargs="+", action="append", default=[], help="tables in the folder that open as one"
    )
    asked = parser.parse_args()
    tiles, (width, height) = [], asked.size
    groups = [[asked.folder / name for name in names] for names in asked.together]
    for path in sorted(set(asked.folder.rglob("*")).difference(*groups)):
        name = path.relative_to(asked.folder).as_posix()
        wanted = any(part in name for part in asked.only) and not any(part in name for part in asked.skip)
        if wanted and path.is_file() and path.suffix not in NOT_DATA:
            groups.append([path])
    with closing(OffscreenRenderer((width, height))) as renderer:
        for paths in groups:
            try:
                tiles.append(first_picture(paths, dict(asked.set), renderer))
            except ShepardError as error:
                print(f"{paths[0].name}: {error}")
    sheet = Image.new("RGB", (width * asked.columns, height * max(1, -(-len(tiles) // asked.columns))))
    for index, tile in enumerate(tiles):
        ImageDraw.Draw(tile).rectangle((0, 0, width, height), outline="black")
        sheet.paste(tile, (index % asked.columns * width, index // asked.columns * height))
    sheet.save(asked.sheet)


if __name__ == "__main__":
    main()
