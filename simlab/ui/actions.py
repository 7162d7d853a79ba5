"""One record per command, behind its menu item, its key and its line in the help sheet.

assets/app/actions.mjs has a function of the same name for each. `Mod` is Ctrl, or Command on a Mac.
"""

from typing import NamedTuple


class Action(NamedTuple):
    label: str
    keys: tuple[str, ...] = ()
    icon: str = ""


ACTIONS = {
    "add_bus": Action("Add a bus", ("B",)),
    "add_generator": Action("Add a generator", ("G",)),
    "add_load": Action("Add a load", ("L",)),
    "add_storage": Action("Add storage", ("S",)),
    "add_line": Action("Draw a line", ("N",)),
    "rename": Action("Rename", ("F2",), "pencil"),
    "duplicate": Action("Duplicate", ("Mod+D",), "copy"),
    "switch": Action("Switch in or out of service", ("O",), "power"),
    "delete": Action("Delete", ("Delete", "Backspace"), "trash3"),
    "select_all": Action("Select all buses", ("Mod+A",)),
    "nudge": Action("Move the selected buses", ("ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown")),
    "escape": Action("Cancel, dismiss or deselect", ("Escape",)),
    "undo": Action("Undo", ("Mod+Z",), "arrow-counterclockwise"),
    "redo": Action("Redo", ("Mod+Shift+Z", "Mod+Y"), "arrow-clockwise"),
    "previous_period": Action("Previous period", (",",)),
    "next_period": Action("Next period", (".",)),
    "play": Action("Play or pause the periods", ("P",)),
    "zoom_in": Action("Zoom in", ("+", "="), "plus-lg"),
    "zoom_out": Action("Zoom out", ("-",), "dash-lg"),
    "fit": Action("Fit the diagram", ("F",), "arrows-fullscreen"),
    "find": Action("Find anything", ("Mod+K", "/"), "search"),
    "table": Action("Edit as a table", ("T",)),
    "solve": Action("Solve", ("Mod+Enter",)),
    "sheet_size": Action("Give the sheet the whole width, or half", ("R",), "arrows-angle-expand"),
    "diagram_size": Action("Give the diagram the whole width, or half", ("W",), "layout-sidebar-reverse"),
    "new": Action("New market"),
    "open": Action("Open…", ("Mod+O",)),
    "open_folder": Action("Open a folder…"),
    "save": Action("Save", ("Mod+S",)),
    "record": Action("Record a lesson"),
    "lesson_deck": Action("Open lesson as a deck"),
    "rename_case": Action("Name, description and currency"),
    "pin": Action("Pin this result, to compare with"),
    "defaults": Action("Defaults for new parts"),
    "diagram_png": Action("Diagram as PNG"),
    "diagram_slide": Action("Diagram for a slide…"),
    "tab_slide": Action("Open tab for a slide…"),
    "diagram_svg": Action("Diagram as SVG"),
    "present": Action("Present", ("Shift+P",)),
    "conceal": Action("Hide or reveal the results", ("H",)),
    "theme": Action("Light or dark theme", ("D",), "circle-half"),
    "help": Action("Keys and gestures", ("?",), "question-circle"),
}


def key_words(keys: str) -> str:
    arrows = {"ArrowLeft": "←", "ArrowRight": "→", "ArrowUp": "↑", "ArrowDown": "↓"}
    return arrows.get(keys, keys.replace("Mod", "Ctrl"))


def hint_of(name: str) -> str:
    return f"{ACTIONS[name].label} ({key_words(ACTIONS[name].keys[0])})"
