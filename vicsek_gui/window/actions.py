"""One table of everything that the user can command. Menus, buttons, keys and their help come from it."""

import sys
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from vicsek_gui.model.measures.table import CURVES, MEASURES, Curve, Measure
from vicsek_gui.window.widgets.style import Style


class Command(NamedTuple):
    text: str
    keys: str = ""
    tip: str = ""
    icon: str = ""
    checkable: bool = False


CHARTED: dict[str, Measure | Curve] = {**MEASURES, **CURVES}
del CHARTED["order"]  # It is always there.
COMMANDS = {
    "open": Command("&Open…", "Ctrl+O", "Open a scenario, a lesson or a sweep"),
    "open_birds": Command(
        "Start from &birds…", "Ctrl+Shift+O", "Start from the birds in a table or a trajectory"
    ),
    "new_rules": Command("New rules o&f your own…", tip="Begin a file of rules from a working template"),
    "open_rules": Command("Open r&ules…", tip="Run a file of rules, and follow it as it is edited"),
    "save": Command("&Save scenario…", "Ctrl+S", "Save the run, to see it again exactly"),
    "record": Command("&Record", "Ctrl+R", "Start or stop recording a video", "record"),
    "export_video": Command("Export &video…", "Ctrl+E", "Make a video of what has already happened"),
    "export_data": Command("Export &data…"),
    "export_web": Command("Export &web page…", tip="Make one file that flies this in any browser"),
    "save_picture": Command("Save &picture…", "Ctrl+P", "Save a picture"),
    "save_for_print": Command("Save picture for prin&t…", tip="Save it on white, with a scale bar and a key"),
    "copy_picture": Command("&Copy picture", "Ctrl+C", "Copy a picture"),
    "quit": Command("&Quit", "Ctrl+Q", "Quit"),
    "undo": Command("&Undo", "Ctrl+Z", "Undo a moved control, a preset or a page's edit"),
    "redo": Command("&Redo", "Ctrl+Shift+Z", "Redo"),
    "play": Command("&Pause", "Space", "Play or pause", "pause"),
    "step": Command("&Step", "Right", "Take one step", "skip-next"),
    "step_back": Command("Step &back", "Left", "Go back one step"),
    "to_start": Command("Re&wind to the start", "Home", "Rewind to the start"),
    "to_end": Command("Go to the &latest step", "End", "Go to the latest step"),
    "restart": Command("&Restart", "R", "Start again with these parameters and this seed", "restart"),
    "new_seed": Command("&New seed", "N", "Start again with other random numbers", "dice-5-outline"),
    "reset": Command("Reset &all", "Ctrl+Shift+R", "Go back to the default flock, or to a page's start"),
    "space": Command("3&D", "D", "Fly in space, or in the plane again", "cube-outline", True),
    "compare": Command("&Compare", "C", "Restart as two flocks, side by side", "compare", True),
    "look_tool": Command(
        "Pan and pick", "1", "Click a bird to see its rule; drag to pan or turn", "cursor-default", True
    ),
    "predator_tool": Command("Be the predator", "2", "Hold the button down to be a predator", "bird", True),
    "obstacle_tool": Command(
        "Place obstacles",
        "3",
        "Place an obstacle; drag it to move it, right-click to remove it",
        "circle-double",
        True,
    ),
    "stir_tool": Command("Stir", "4", "Hold the button down to stir the flock", "weather-hurricane", True),
    "zoom_in": Command("Zoom &in", "+", "Zoom in", "magnify-plus-outline"),
    "zoom_out": Command("Zoom &out", "-", "Zoom out", "magnify-minus-outline"),
    "fit": Command("&Fit", "F", "Fit the box in the window", "fit-to-screen-outline"),
    "circle": Command("&Circle round", "O", "In space, let the camera circle slowly", "rotate-360", True),
    "follow_bird": Command("Follow a &bird", "B", "Follow a bird and see its rule, or stop", checkable=True),
    **{name: Command(each.label, tip=each.help, checkable=True) for name, each in CHARTED.items()},
    "save_curve": Command(
        "&Save the curve…", tip="Save the curve as a table or a figure", icon="tray-arrow-down"
    ),
    "whole_run": Command("Chart the &whole run", checkable=True),
    "light": Command("&Light theme", "T", "Switch between the dark and light themes", checkable=True),
    "present": Command("&Present", "F11", "Fill the screen, for a projector", "presentation", True),
    "blank": Command("Blan&k the screen", ".", "Blank the screen; when presenting, B does too"),
    "escape": Command("Leave", "Esc", "Leave presenting; else the lesson; else the bird"),
    "page_next": Command("&Next", "PgDown", "Show a lesson's explanation, then its next page"),
    "page_back": Command("&Back", "PgUp", "Go back in a lesson"),
    "leave_lesson": Command("&Leave the lesson"),
    "own_lesson": Command("&Make your own…", tip="Keep flocks as the pages of a lesson, in the storyboard"),
    "storyboard": Command("&Show the storyboard", "S", "Show or hide the storyboard", checkable=True),
    "keep_page": Command("&Keep as a page", "K", "Keep the screen as a page of the storyboard"),
    "update_page": Command(
        "&Update from the screen", "U", "Give the page what is on screen", "camera-retake-outline"
    ),
    "glide": Command("&Glide", "G", "Glide on from the page before, or cut", checkable=True),
    "edit_page": Command("Edit the &texts", "F2", "Type the page's texts"),
    "duplicate_page": Command("&Copy the page", "Ctrl+D", "Copy the page", "content-copy"),
    "delete_page": Command("&Delete the page", "Del", "Delete the page", "trash-can-outline"),
    "page_earlier": Command("Move &earlier", "Ctrl+Left", "Move the page earlier"),
    "page_later": Command("Move &later", "Ctrl+Right", "Move the page later"),
    "preview": Command("Pre&view", "P", "Play the film from this page on, or stop", "play-box-outline", True),
    "present_storyboard": Command(
        "&Present pages", "Shift+F5", "Present the storyboard", "presentation-play"
    ),
    "save_storyboard": Command(
        "S&ave as a lesson…", "Ctrl+Shift+S", "Save the storyboard as a lesson", "content-save-outline"
    ),
    "export_film": Command(
        "Export &film…", "Ctrl+Shift+E", "Make a film of the storyboard", "movie-open-outline"
    ),
    "export_figure": Command(
        "Export f&igure…", "Ctrl+Shift+F", "Make a figure, with a panel for each page", "view-grid-outline"
    ),
    "export_storyboard_web": Command("Export &web page…", tip="Make a web page of the storyboard"),
    "new_storyboard": Command("&New storyboard"),
    "open_storyboard": Command("&Open a lesson to edit…"),
    "experiments": Command("&Show experiments", "E", "Show or hide the experiments", checkable=True),
    "manual": Command("&Manual", "F1", "Open the manual"),
    "keys": Command("&Keys", "?", "List the keys"),
    "about": Command("&About"),
}
TOOLS = ("look_tool", "predator_tool", "obstacle_tool", "stir_tool")

# A dash is a separator, and a title is a submenu that its owner fills.
_MENUS = {
    "&File": "open;Open rece&nt;open_birds;save;-;new_rules;open_rules;-;"
    "record;export_video;export_data;export_web;save_picture;save_for_print;copy_picture;-;quit",
    "E&dit": "undo;redo",
    "&Simulation": "play;step;step_back;to_start;to_end;-;restart;new_seed;reset;-;Pr&esets;space;compare;-;"
    + ";".join(TOOLS),
    "&View": "zoom_in;zoom_out;fit;circle;follow_bird;-;&Chart;whole_run;-;light;present;blank",
    "&Lessons": "-;own_lesson;-;page_next;page_back;leave_lesson",
    "Story&board": "storyboard;keep_page;-;update_page;glide;edit_page;duplicate_page;delete_page;"
    "page_earlier;page_later;-;preview;present_storyboard;export_film;export_figure;export_storyboard_web;-;"
    "new_storyboard;Start fro&m a lesson;open_storyboard;save_storyboard",
    "&Experiments": "experiments;-",
    "&Help": "manual;keys;about",
}


class Actions(dict[str, QAction]):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__()
        self.menus: dict[str, QMenu] = {}
        """By title, without the ampersand."""
        tools = QActionGroup(window)
        for name, command in COMMANDS.items():
            self[name] = action = QAction(command.text, window, checkable=command.checkable)
            action.setObjectName(name)
            action.setShortcut(QKeySequence(command.keys))
            action.setAutoRepeat(name in ("step", "step_back", "zoom_in", "zoom_out"))
            action.setIconVisibleInMenu(False)
            action.setToolTip(f"{command.tip} ({key_name(name)})" if command.keys else command.tip)
            window.addAction(action)  # So that its key works while the menu bar is hidden.
            if name in TOOLS:
                tools.addAction(action)
        self["zoom_in"].setShortcuts([QKeySequence("+"), QKeySequence("=")])
        self["redo"].setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self["delete_page"].setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        self["present"].setShortcuts(present_keys())
        self[TOOLS[0]].setChecked(True)
        for title, entries in _MENUS.items():
            menu = self._keep(window.menuBar().addMenu(title))
            for entry in entries.split(";"):
                if entry == "-":
                    menu.addSeparator()
                elif entry in self:
                    menu.addAction(self[entry])
                else:
                    self._keep(menu.addMenu(entry))

    def bind(self, **handlers: Callable[[], object]) -> None:
        """Connect handlers to commands, by name."""
        for name, handler in handlers.items():
            self[name].triggered.connect(lambda _checked=False, handler=handler: handler())

    def set_style(self, style: Style) -> None:
        for name, command in COMMANDS.items():
            if command.icon:
                self[name].setIcon(style.icon(command.icon))

    def submenu(self, parent: str, title: str) -> QMenu:
        return self._keep(self.menus[parent].addMenu(title))

    def _keep(self, menu: QMenu) -> QMenu:
        self.menus[menu.title().replace("&", "")] = menu
        return menu


def present_keys() -> list[QKeySequence]:
    """macOS keeps F11 for itself. Many clickers have a button that sends F5, to start the slides."""
    system = [keys.toString() for keys in QKeySequence.keyBindings(QKeySequence.StandardKey.FullScreen)]
    ours = ["F11", "F5"]
    # A key that is listed twice is ambiguous to Qt, and does nothing.
    return list(
        map(QKeySequence, dict.fromkeys(system + ours if sys.platform == "darwin" else ours + system))
    )


def key_name(name: str) -> str:
    keys = COMMANDS[name].keys
    if name == "present" and sys.platform == "darwin":
        keys = "Ctrl+Meta+F"  # Qt's name for ⌃⌘F.
    arrows = {"Left": "←", "Right": "→", "PgUp": "Page Up", "PgDown": "Page Down"}
    return arrows.get(keys) or QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


def menu_text(text: str) -> str:
    """A user's text as a menu shows it unchanged."""
    return " ".join(text.split()).replace("&", "&&")
