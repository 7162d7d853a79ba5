// The components that `Widget` in simlab/ui/parts/widgets.py can name.

import "../tabs/grid-functions.mjs";

export { Conceal } from "../present/conceal.mjs";
export { LabelChooser, Presets } from "../diagram/menus.mjs";
export { PeriodBar } from "../diagram/periods.mjs";
export { Diagram, Explanation, Highlight, Hint, Overlay, Tool } from "../diagram/widgets.mjs";
export { ChartLayer } from "../tabs/chart-layer.mjs";
export { Baseline } from "../tabs/baseline.mjs";
export { PaneChooser, Splitter } from "../app/panes.mjs";
export { PeriodPicker } from "../tabs/period-picker.mjs";
export { Tabs } from "../tabs/tabs.mjs";
export { ExportButtons } from "../export/buttons.mjs";
export { Field } from "../inspector/field.mjs";
export { ImportPreview } from "../import/preview.mjs";
export { Find } from "../header/find.mjs";
export { CaseName, History, Status, Toasts } from "../header/header.mjs";
export { Invitation, Prediction, Thumbnail } from "../lessons/widgets.mjs";
export { LessonProgress, UnitProgress } from "../lessons/progress.mjs";
export { Tooltip } from "../lessons/terms.mjs";
export { PeriodPlot, Shapes } from "../inspector/periods.mjs";
export { Recorder } from "../record/recorder.mjs";
export { Progress } from "./progress.mjs";
export { SheetMessage } from "../tabs/data.mjs";
export { ClassSwitch } from "../share/class.mjs";
export { Link, Shelf } from "../share/dialogs.mjs";
export { Deck, Picture } from "../export/slides.mjs";
export { Sketch } from "../inspector/sketch.mjs";
export { Refining } from "../tabs/refining.mjs";
export { Slider } from "../tabs/slider.mjs";
export { Formula, Reveal, Table } from "./table.mjs";
export { RuleChips } from "../rules/chips.mjs";
export { GameControls, GamePlace, GamePlayers, GameTitle } from "../game/controls.mjs";
export { GameSetup } from "../game/setup.mjs";
