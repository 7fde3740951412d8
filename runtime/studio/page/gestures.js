// What the mouse and fingers do on the stage.
//
// A finger does nothing until it has moved or lifted, since a second may join it. Two fingers only
// ever zoom and pan.

/** @import { Point } from "./pixels.js" */
/** @import { Viewport } from "./viewport.js" */

export const TOOLS = /** @type {const} */ (["type", "draw", "erase", "pick", "break", "pan"]);
/** @typedef {typeof TOOLS[number]} Tool */

/**
 * @typedef {{ tool: Tool, last: Point }} Stroke One drag, which is undone as one.
 * @typedef {object} Hands What the gestures act on.
 * @property {() => Tool} tool
 * @property {(cell: Point | null) => void} hover
 * @property {(stroke: Stroke) => void} begin
 * @property {(stroke: Stroke, cell: Point) => void} extend
 * @property {(stroke: Stroke) => void} revoke
 */

/** How far a wheel turns for one notch of zoom. */
const WHEEL_NOTCH = 40;
/** A finger that has moved less than this has tapped. */
const TAP_PIXELS = 9;

/** @type {(event: MouseEvent) => Point} */
const pointOn = ({ clientX, clientY }) => ({ x: clientX, y: clientY });
/** @type {(one: Point, other: Point) => number} */
const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
/** @type {(one: Point, other: Point) => Point} */
const middle = (one, other) => ({ x: (one.x + other.x) / 2, y: (one.y + other.y) / 2 });

/**
 * @param {HTMLElement} stage
 * @param {Viewport} viewport
 * @param {Hands} hands
 */
export function setUpGestures(stage, viewport, hands) {
  const [mouse, touch] = [followMouse(stage, viewport, hands), followFingers(viewport, hands)];
  for (const name of /** @type {const} */ (["down", "move", "up", "cancel", "leave"]))
    stage.addEventListener(`pointer${name}`, (event) =>
      (event.pointerType === "touch" ? touch : mouse)[name](event),
    );
  stage.oncontextmenu = (event) => event.preventDefault();

  let turned = 0;
  const turn = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    if (!event.ctrlKey && !event.metaKey) return viewport.pan(-event.deltaX, -event.deltaY);
    turned += event.deltaY;
    if (Math.abs(turned) < WHEEL_NOTCH) return;
    viewport.zoomBy(turned < 0 ? 1 : -1, viewport.onStage(pointOn(event)));
    turned = 0;
  };
  stage.addEventListener("wheel", turn, { passive: false });
}

/** @typedef {Record<"down" | "move" | "up" | "cancel" | "leave", (event: PointerEvent) => void>} Follower */

/** @type {(stage: HTMLElement, viewport: Viewport, hands: Hands) => Follower} */
function followMouse(stage, viewport, hands) {
  /** @type {Stroke | null} */
  let stroke = null;
  let last = { x: NaN, y: NaN };
  const end = () => (stroke = null);
  return {
    down(event) {
      const modified = event.altKey ? "pick" : event.shiftKey ? "break" : hands.tool();
      const tool = /** @type {Tool[]} */ ([modified, "pan", "erase"])[event.button];
      if (!tool) return;
      stage.setPointerCapture(event.pointerId);
      last = pointOn(event);
      hands.begin((stroke = { tool, last: viewport.cellUnder(last) }));
    },
    move(event) {
      const [from, to] = [last, (last = pointOn(event))];
      // A picture that grows under a mouse at rest gets this event too.
      if (from.x === to.x && from.y === to.y) return;
      if (stroke?.tool === "pan") viewport.pan(to.x - from.x, to.y - from.y);
      else if (stroke) hands.extend(stroke, viewport.cellUnder(to));
      hands.hover(viewport.cellUnder(to));
    },
    up: end,
    cancel: end,
    leave: () => ((last = { x: NaN, y: NaN }), hands.hover(null)),
  };
}

/** @type {(viewport: Viewport, hands: Hands) => Follower} */
function followFingers(viewport, hands) {
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  /** @type {"undecided" | "swiping" | "pinching" | Stroke} */
  let state = "undecided";
  let start = { x: 0, y: 0 };
  const begin = () => {
    const stroke = { tool: hands.tool(), last: viewport.cellUnder(start) };
    hands.begin(stroke);
    return stroke;
  };
  const giveUp = () => {
    if (typeof state === "object") hands.revoke(state);
    state = "pinching";
  };
  return {
    down(event) {
      if (event.isPrimary) fingers.clear();
      fingers.set(event.pointerId, pointOn(event));
      if (fingers.size > 1) giveUp();
      else [state, start] = ["undecided", pointOn(event)];
    },
    move(event) {
      const [from, to] = [fingers.get(event.pointerId), pointOn(event)];
      if (!from) return;
      const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
      fingers.set(event.pointerId, to);
      if (other) {
        const [before, after] = [middle(from, other), middle(to, other)];
        const growth = Math.max(distance(to, other), 1) / Math.max(distance(from, other), 1);
        viewport.zoomTo(viewport.zoom * growth, viewport.onStage(before));
        return viewport.pan(after.x - before.x, after.y - before.y);
      }
      if (state === "undecided" && distance(start, to) >= TAP_PIXELS)
        state = ["draw", "erase"].includes(hands.tool()) ? begin() : "swiping";
      if (typeof state === "object") hands.extend(state, viewport.cellUnder(to));
      // A picture that is all in view has nowhere to go, so the page scrolls.
      else if (state === "swiping" && viewport.isWhole) scrollBy(0, from.y - to.y);
      else if (state === "swiping") viewport.pan(to.x - from.x, to.y - from.y);
    },
    up(event) {
      if (fingers.delete(event.pointerId) && state === "undecided") begin();
    },
    cancel(event) {
      if (fingers.delete(event.pointerId)) giveUp();
    },
    leave() {},
  };
}
