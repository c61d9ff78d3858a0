"""The colour map, its range, and the opacity curve."""

from __future__ import annotations

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QWidget

from ...model.settings.appearance import COLOUR_MAPS, DIVERGING_MAPS
from ...style.automatic import is_about_colours
from ..widgets.controls import Choice, Fold, button, captioned, column, label
from ..widgets.form import ChoiceEditor
from ..widgets.opacity_editor import OpacityEditor, colour_strip
from ..wording import in_words
from .base import Panel
from .opacity import OpacityPanel, opacity_presets


class ColoursPanel(Panel):
    title = "Colours"
    area = "right"

    def build(self) -> None:
        self.colours = self.form("appearance", ("colour_map",))
        self.extrapolation = self.form("appearance", ("extrapolation",))
        self.note = label(role="hint")
        self.range = self.form(
            "appearance", ("colour_range", "log_colours", "reverse_colours", "colour_steps")
        )
        self.centred = self.form("appearance", ("centre_zero",))
        self.drawn_as = self.form("appearance", ("render",))
        self.shading = self.form("appearance", ("shading",))
        self.light = self.form("appearance", ("light",))
        self.viewport.moves_light = True
        self.viewport.light_moved.connect(lambda angles: self.edit("appearance", "light", angles))
        self.curve = OpacityEditor()
        options = [(curve, name) for name, curve in opacity_presets().items()]
        self.preset = Choice("Opacity", "Which values the volume shows and which it leaves clear.", options)
        self.preset.setPlaceholderText("Custom")
        for signal in (self.curve.edited, self.preset.chosen):
            signal.connect(lambda curve: self.controller.change("appearance", opacity=curve))
        self.curve.dragging.connect(self.controller.set_dragging)
        enlarge = button(
            "Large editor…", "Edit the curve under the scene.", lambda: OpacityPanel.beside(self).reveal()
        )
        column(
            opacity := QWidget(),
            captioned(label("Curve"), self.preset),
            self.curve,
            enlarge,
            self.shading,
            self.light,
        )
        self._opacity = opacity
        column(drawing := QWidget(), self.drawn_as, opacity)
        column(scale := QWidget(), self.extrapolation, self.range)
        self._drawing = Fold("Opacity and light", drawing)
        self.add(
            self.colours,
            self.centred,
            self.note,
            Fold("Range and fading", scale),
            self._drawing,
        )
        self.show_appearance(self.colours)
        self._add_swatches()

    def refresh(self) -> None:
        picture = self.controller.picture
        self.show_appearance(self.colours, self.range, self.centred, self.drawn_as, self.shading, self.light)
        look, (least, most) = self.appearance, picture.volume.range if picture else (0, 0)
        self.centred.setVisible(
            look.colour_map in DIVERGING_MAPS and least < 0 < most and not look.colour_range
        )
        self._drawing.setVisible(self.is_solid)
        self.shading.setVisible(look.render == "plain" or not look.shading)
        self.light.setVisible(look.has_lamp)
        self._show_extrapolation()
        notes = [note for note in picture.notes if is_about_colours(note)] if picture else []
        self.note.setText("\n".join(map(in_words, notes)))
        self.note.setVisible(bool(notes))
        self._opacity.setVisible(look.render != "maximum")
        self.preset.set_value(self.appearance.opacity)
        self.curve.set_picture(picture, self.appearance.opacity)

    def _show_extrapolation(self) -> None:
        """As it is drawn: a variance never fades, so for one that is not on offer."""
        editor = self.extrapolation.editors["extrapolation"]
        assert isinstance(editor, ChoiceEditor)
        stated, fades = self.appearance.extrapolation, self.controller.project.quantity.kind.fades
        offered = [name for name in editor.described.choices if fades or name != "fade"]
        editor.choice.set_options((name, name.capitalize()) for name in offered)
        editor.choice.set_value(stated if stated in offered else "show")

    def _add_swatches(self) -> None:
        editor = self.colours.editors["colour_map"]
        assert isinstance(editor, ChoiceEditor)
        editor.choice.setIconSize(QSize(44, 12))
        for index, name in enumerate(COLOUR_MAPS):
            editor.choice.setItemIcon(index, QIcon(QPixmap.fromImage(colour_strip(name).scaled(132, 36))))
