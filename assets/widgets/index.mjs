// The components that `Widget` in simlab/ui/widgets.py can name.

import "./grid-functions.mjs";

export { Conceal } from "./conceal.mjs";
export { Diagram, Highlight, Hint, Overlay, Tool } from "./diagram.mjs";
export { PeriodPicker, Splitter, Tabs } from "./dock.mjs";
export { ExportButtons } from "./export-buttons.mjs";
export { Field } from "./field.mjs";
export { Find } from "./find.mjs";
export { CaseName, History, Status, Toasts } from "./header.mjs";
export { Invitation, Prediction, Thumbnail } from "./lessons.mjs";
export { Tooltip } from "./terms.mjs";
export { PeriodBar, PeriodPlot, Shapes } from "./periods.mjs";
export { Progress } from "./progress.mjs";
export { SheetMessage } from "./sheet.mjs";
export { Link, Shelf } from "./share.mjs";
export { Deck, Picture } from "./slides.mjs";
export { Sketch } from "./sketch.mjs";
export { Slider } from "./slider.mjs";
export { Formula, Reveal, Table } from "./table.mjs";
