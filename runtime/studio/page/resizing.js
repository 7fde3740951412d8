// Resizes a picture. The program stays as it is, unless the user agrees to cut some off.

import { button, counted, dialog, element, find, input, setText } from "./dom.js";
import { capacityOf, lengthOf, reflowed } from "./packing.js";
import { blankOf, colourAt, isSame, pointOf, resized } from "./pixels.js";

/** @import { PictureSource } from "./api.js" */
/** @import { PictureView } from "./picture-view.js" */
/** @import { Workspace } from "./workspace.js" */

/**
 * @param {Workspace} workspace
 * @param {PictureView} view
 */
export function setUpResizing(workspace, view) {
  const [fields, form] = [
    [input("width"), input("height")],
    find("resizing-form", HTMLFormElement),
  ];
  const size = () => fields.map((field) => field.valueAsNumber);

  const check = () => {
    const [[width, height], { mostPixels }] = [size(), workspace.setup];
    const isTooLarge = width * height > mostPixels;
    const limit = `A picture can have at most ${counted(mostPixels, "pixel")}.`;
    fields[1].setCustomValidity(isTooLarge ? limit : "");
    const loss = view.picture && form.checkValidity() ? lossOf(view.picture, width, height) : "";
    setText(element("resizing-loss"), isTooLarge ? limit : loss);
    // Enter presses only the first of these, so a loss takes a press of its own.
    button("apply").disabled = loss !== "";
    button("cut").hidden = loss === "";
  };

  /** @type {(picture: PictureSource, width: number, height: number) => string} */
  const lossOf = (picture, width, height) => {
    const { packing, palette } = workspace;
    if (packing) {
      const length = lengthOf(picture, packing);
      const lost = length - capacityOf(packing, width * height);
      const rows = Math.ceil((length * packing.bits) / (8 * packing.channels * width));
      const advice = `At this width the program needs ${counted(rows, "row")}.`;
      return lost > 0 ? `This cuts off ${counted(lost, "command")}. ${advice}` : "";
    }
    let lost = 0;
    for (let at = 0, blank = blankOf(palette); at < picture.width * picture.height; at++) {
      const { x, y } = pointOf(picture, at);
      if (x >= width || y >= height) lost += Number(!isSame(colourAt(picture, at), blank));
    }
    return lost > 0 ? `This cuts off ${counted(lost, "drawn pixel")}.` : "";
  };

  button("resize").onclick = async () => {
    await workspace.settled();
    fields[0].valueAsNumber = view.picture?.width ?? 1;
    fields[1].valueAsNumber = view.picture?.height ?? 1;
    const rule = workspace.packing
      ? "The commands flow into the new rows."
      : "The top left corner stays put.";
    setText(element("resizing-rule"), rule);
    check();
    dialog("resizing").showModal();
    fields[0].select();
  };
  form.oninput = check;
  form.onsubmit = (event) => {
    event.preventDefault();
    const [[width, height], { picture }, { packing, palette }] = [size(), view, workspace];
    if (!picture) return;
    /** @type {(count: number) => (at: number) => number | null} */
    const within = (count) => (at) => (at < count ? at : null);
    const moves = { forward: within(width * height), backward: within(picture.pixels.length / 4) };
    if (packing) workspace.edit(reflowed(picture, packing, width, height), { moves });
    else workspace.edit(resized(picture, width, height, blankOf(palette)));
    workspace.cursor = null;
    dialog("resizing").close();
    view.viewport.fit();
  };
}
