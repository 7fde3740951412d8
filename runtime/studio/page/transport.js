// The controls of a run, and its status.

import {
  button,
  counted,
  css,
  element,
  heatColour,
  input,
  make,
  setEnabled,
  setText,
  toast,
} from "./dom.js";
import { recall, remember } from "./preferences.js";

/** @import { Runner } from "./runner.js" */
/** @import { Workspace } from "./workspace.js" */

/** Steps a second, for each notch of the slider. */
const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 300, 1e3, 1e4, 1e5, 1e6, 1e7];

/** For this long after an edit the last results stay as they are, so that typing does not flicker. */
const GRACE_MILLISECONDS = 300;

const STATES = {
  compiling: "Compiling",
  ready: "Ready",
  running: "Running",
  playing: "Playing",
  seeking: "Replaying",
  paused: "Paused",
  breakpoint: "Breakpoint",
  finished: "Finished",
  fault: "Stopped",
  overdue: "Time limit",
  limited: "Live limit",
  waiting: "Needs input",
  unsound: "Cannot run",
};

/** @param {Runner} runner */
const isAtFullSpeed = ({ activity }) => activity === "running" || activity === "seeking";

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/**
 * @param {Workspace} workspace
 * @param {Runner} runner
 */
export function setUpTransport(workspace, runner) {
  button("run").onclick = () => (isAtFullSpeed(runner) ? runner.stop() : runner.run());
  button("play").onclick = () => (runner.activity === "playing" ? runner.stop() : runner.play());
  button("step").onclick = () => runner.step();
  button("over").onclick = () => runner.pass("ahead");
  button("out").onclick = () => runner.pass("around");
  button("back").onclick = () => runner.back();
  button("rewind").onclick = () => runner.rewind();
  button("reset").onclick = () => runner.reset();

  const timeline = input("timeline");
  timeline.oninput = () => {
    fill(timeline);
    runner.goTo(BigInt(Math.round(timeline.valueAsNumber)));
  };

  const speed = input("speed");
  const applySpeed = () => {
    runner.stepsPerSecond = SPEEDS[speed.valueAsNumber];
    speed.ariaValueText = `${compact.format(runner.stepsPerSecond)} step${runner.stepsPerSecond > 1 ? "s" : ""}/s`;
    element("speed-name").textContent = speed.ariaValueText;
    fill(speed);
  };
  speed.value = recall("speed") ?? speed.value;
  speed.oninput = applySpeed;
  speed.onchange = () => remember("speed", speed.value);
  applySpeed();

  const live = input("live");
  runner.isLive = live.checked = recall("live") ?? true;
  live.onchange = () => {
    remember("live", (runner.isLive = live.checked));
    workspace.isHeld = false;
    runner.restart();
  };

  setUpHeat(runner);
  let timer = 0;
  const render = () => {
    const state = stateOf(workspace, runner);
    if (state === "compiling") {
      timer ||= setTimeout(() => showStatus(state, runner), GRACE_MILLISECONDS);
    } else {
      clearTimeout(timer);
      timer = 0;
      showStatus(state, runner);
    }
    showButtons(workspace, runner);
  };
  runner.on(["snapshot", "activity"], render);
  workspace.on(["analysis"], render);
}

/** @param {Runner} runner */
function setUpHeat(runner) {
  const [toggle, scale] = [button("heat"), element("heat-scale")];
  const ramp = [0, 1 / 3, 2 / 3, 1].map((share) => css(heatColour(share)));
  element("heat-ramp").style.background = `linear-gradient(90deg, ${ramp.join()})`;
  toggle.onclick = () => {
    runner.wantsHeat = !runner.wantsHeat;
    toggle.ariaPressed = String(runner.wantsHeat);
    if (runner.wantsHeat && !runner.current?.steps) toast("Heat shows once the program has run.");
    void runner.measure();
  };
  runner.on(["heat"], () => {
    scale.hidden = !runner.heat?.weights.size;
    element("heat-most").textContent = `${compact.format(runner.heat?.most ?? 0)} steps`;
    if (runner.heat?.isCutShort)
      toast("The heat is of the first part of the run: counting reached the time limit.");
  });
}

/** @param {HTMLInputElement} slider */
function fill(slider) {
  slider.style.setProperty(
    "--filled",
    `${(100 * slider.valueAsNumber) / (Number(slider.max) || 1)}%`,
  );
}

/**
 * @param {Workspace} workspace
 * @param {Runner} runner
 * @returns {keyof typeof STATES}
 */
function stateOf(workspace, { activity, current, isPreview, trouble }) {
  if (workspace.current?.isSound === false || workspace.trouble.length + trouble.length > 0)
    return "unsound";
  if (!current) return "compiling";
  if (activity !== "idle") return activity;
  if (current.status === "running") return isPreview ? "limited" : "paused";
  return current.status === "paused" && current.steps === 0n ? "ready" : current.status;
}

/**
 * @param {Workspace} workspace
 * @param {Runner} runner
 */
function showButtons(workspace, runner) {
  relabel("run", isAtFullSpeed(runner) ? "Stop" : "Run");
  relabel("play", runner.activity === "playing" ? "Pause" : "Play");
  const isUnsound = workspace.current?.isSound === false;
  for (const id of ["run", "play", "reset"]) setEnabled(id, !isUnsound);
  for (const id of ["step", "over"])
    setEnabled(id, !isUnsound && (!runner.hasEnded || runner.isPreview));
  setEnabled("out", runner.current?.isInLoop && !runner.isPreview && !runner.hasEnded);
  for (const id of ["back", "rewind"]) setEnabled(id, runner.current?.steps);
}

/**
 * @param {keyof typeof STATES} state
 * @param {Runner} runner
 */
function showStatus(state, runner) {
  const [status, snapshot] = [element("status"), runner.current];
  status.dataset.state = state;
  setText(status, STATES[state]);
  element("panels").classList.toggle("is-stale", !snapshot);

  setText(element("steps"), snapshot ? counted(snapshot.steps, "step") : "");
  const { site } = runner;
  const command = make("code", {}, snapshot?.next?.name ?? "");
  const place = ` at ${site?.name}${site?.facing ? ` ${site.facing}` : ""}`;
  const note = runner.isPreview && state === "finished" ? ["live run"] : [];
  element("next").replaceChildren(
    ...(site ? [state === "fault" ? "" : "next ", command, place] : note),
  );

  const timeline = input("timeline");
  timeline.max = String(runner.furthest);
  // The slider stays where it was put while the run catches up, so the next key goes on from there.
  timeline.value = String(runner.destination ?? snapshot?.steps ?? 0);
  fill(timeline);
}

/**
 * @param {string} id
 * @param {string} word which is also the name of its icon
 */
function relabel(id, word) {
  const [icon, label] = button(id).children;
  if (label.textContent === word) return;
  label.textContent = word;
  icon.firstElementChild?.setAttribute("href", `#i-${word.toLowerCase()}`);
}
