// Runs, plays and steps the document. The server runs a slice at a time, and only while asked.

import * as api from "./api.js";
import { Signals } from "./signals.js";

/** @import { Goal, Heat, Job, Message, Snapshot, TapeWindow } from "./api.js" */
/** @import { Workspace } from "./workspace.js" */

/** The limit on a run that an edit sets off. */
const LIVE_MILLISECONDS = 500;
const FRAME_MILLISECONDS = 25;

/**
 * One thing that the user asked for. Once it is stopped it shows where it got to, and ends.
 * @typedef {{ job: Job, isOpenEnded: boolean, isStopped: boolean, wake?: () => void }} Task
 */

/** @extends {Signals<"snapshot" | "activity" | "heat">} */
export class Runner extends Signals {
  /** @type {"idle" | "running" | "playing" | "seeking"} */
  activity = "idle";
  /** @type {Snapshot | null} */
  snapshot = null;
  /** Whether the snapshot is of a live run, which the next run or step does not go on from. */
  isPreview = false;
  /** The latest step that this job has been seen at. */
  furthest = 0n;
  /** @type {Message[]} Why the last task failed. */
  trouble = [];
  /** @type {Heat | null} */
  heat = null;
  isLive = true;
  wantsHeat = false;
  stepsPerSecond = 20;
  /** @type {TapeWindow} */
  window = { first: 0, count: 16, follows: true };

  #workspace;
  /** @type {Job | null} The one that the snapshot is of. */
  #shown = null;
  /** @type {{ number: number, job: Job, breakpoints: string } | null} */
  #session = null;
  /** @type {Set<Task>} */
  #tasks = new Set();
  #queue = Promise.resolve();
  #heatRequests = 0;

  /** @param {Workspace} workspace */
  constructor(workspace) {
    super();
    this.#workspace = workspace;
    workspace.on(["opened"], () => (this.window.first = 0));
    workspace.on(["source", "job"], () => {
      [this.furthest, this.heat, this.trouble] = [0n, null, []];
      this.tell("heat");
      this.tell("snapshot");
      this.restart();
    });
  }

  /** The snapshot, if it is of the document and input as they are now. */
  get current() {
    return this.#shown === this.#workspace.job ? this.snapshot : null;
  }

  /** The command to mark as the next. */
  get site() {
    return (this.isPreview || this.activity === "running" ? null : this.current?.next?.at) ?? null;
  }

  /** All that there is to say of the document as it is now, and of its run. */
  get messages() {
    const { trouble, current } = this.#workspace;
    const ending = this.current?.message;
    return [
      ...trouble,
      ...this.trouble,
      ...(ending ? [ending] : []),
      ...(current?.messages.toReversed() ?? []),
    ];
  }

  get hasEnded() {
    return ["finished", "fault"].includes(this.current?.status ?? "");
  }

  /** Does what an edit does: a live run, or else a reset. */
  restart() {
    if (!this.isLive) return this.reset();
    this.stop();
    this.#perform("live", async (task) => {
      this.isPreview = true;
      await this.#travel(
        task,
        { from: 0n, to: null, leaves: false },
        performance.now() + LIVE_MILLISECONDS,
      );
    });
  }

  reset() {
    this.window.first = 0;
    this.goTo(0n);
  }

  /** @param {bigint} step */
  goTo(step) {
    this.stop();
    this.#perform("idle", (task) => this.#seek(task, step));
  }

  run() {
    this.stop();
    this.#perform("running", (task) => this.#travel(task, { ...this.#departure(), to: null }));
  }

  play() {
    this.stop();
    this.#perform("playing", async (task) => {
      let departure = this.#departure();
      while (!task.isStopped) {
        const start = performance.now();
        const stride = Math.ceil((this.stepsPerSecond * FRAME_MILLISECONDS) / 1000);
        await this.#travel(task, { ...departure, to: departure.from + BigInt(stride) });
        if (this.current?.status !== "paused" || task.isStopped) return;
        departure = { from: this.current.steps, leaves: true };
        await new Promise((resolve) => {
          task.wake = () => resolve(null);
          setTimeout(task.wake, start + (1000 * stride) / this.stepsPerSecond - performance.now());
        });
      }
    });
  }

  step() {
    this.#stopOpenEnded();
    this.#perform("idle", async (task) => {
      if (this.hasEnded && !this.isPreview) return;
      const { from } = this.#departure();
      await this.#travel(task, { from, to: from + 1n, leaves: true });
    });
  }

  back() {
    this.#stopOpenEnded();
    this.#perform("idle", async (task) => {
      if (this.current?.steps) await this.#seek(task, this.current.steps - 1n);
    });
  }

  stop(tasks = [...this.#tasks]) {
    for (const task of tasks) {
      task.isStopped = true;
      task.wake?.();
    }
  }

  /** A step waits for the steps before it, so that none is lost, but not for a run. */
  #stopOpenEnded() {
    this.stop([...this.#tasks].filter(({ isOpenEnded }) => isOpenEnded));
  }

  /** @param {Partial<TapeWindow>} changes */
  moveWindow(changes) {
    Object.assign(this.window, changes);
    if (this.activity !== "idle") return;
    this.#perform("idle", async (task) => {
      const { current, window } = this;
      if (!current) return;
      const goal = { from: current.steps, to: current.steps, leaves: false, continues: false };
      const { tape, steps } = await this.#advance(task.job, goal, { ...window, follows: false });
      if (steps === current.steps) this.#show(task.job, { ...current, tape });
    });
  }

  /** Brings the heat up to the step that is shown. */
  async measure() {
    const [request, { job }, snapshot] = [++this.#heatRequests, this.#workspace, this.current];
    const heat = this.wantsHeat && snapshot ? await api.heat(job, snapshot.steps) : null;
    if (request !== this.#heatRequests || job !== this.#workspace.job) return;
    this.heat = heat;
    this.tell("heat");
  }

  /** Where the next run, play or step starts. One from the top heeds a breakpoint right there. */
  #departure() {
    const snapshot = this.isPreview || this.hasEnded ? null : this.current;
    this.isPreview = false;
    const from = snapshot?.steps ?? 0n;
    return {
      from,
      leaves: snapshot?.status === "breakpoint" || (snapshot?.status === "paused" && from > 0n),
    };
  }

  /**
   * Does one task after those before it, unless it is stopped first or the document is no program.
   * @param {"idle" | "live" | "running" | "playing"} activity Only "idle" work has a set end.
   * @param {(task: Task) => Promise<void>} work
   */
  #perform(activity, work) {
    /** @type {Task} */
    const task = { job: this.#workspace.job, isOpenEnded: activity !== "idle", isStopped: false };
    this.#tasks.add(task);
    this.#queue = this.#queue.then(async () => {
      try {
        const isSound = !task.isStopped && (await this.#workspace.settled())?.isSound;
        if (!isSound || task.isStopped) return;
        this.trouble = [];
        this.#setActivity(activity === "live" ? "idle" : activity);
        await work(task);
      } catch (error) {
        this.trouble = api.messagesOf(error);
      } finally {
        this.#tasks.delete(task);
        this.#setActivity("idle");
        if (this.#tasks.size === 0) this.#rest();
      }
    });
  }

  /** What is done when nothing more has been asked for. */
  #rest() {
    const isStoppedUnseen =
      !this.current && this.#workspace.current?.isSound && this.trouble.length === 0;
    if (isStoppedUnseen) this.reset();
    else if (this.wantsHeat) void this.measure();
  }

  /** @param {Runner["activity"]} activity */
  #setActivity(activity) {
    this.activity = activity;
    this.tell("activity");
  }

  /**
   * @param {Task} task
   * @param {bigint} step
   */
  async #seek(task, step) {
    this.isPreview = false;
    await this.#travel(task, { from: step, to: step, leaves: false });
    // No run has stopped here, so the next one should still heed a breakpoint on the first command.
    if (this.current?.status === "breakpoint" && step === 0n) {
      this.#show(task.job, { ...this.current, status: "paused" });
    }
  }

  /**
   * Asks for slices until the goal is met.
   * @param {Task} task
   * @param {Omit<Goal, "continues">} first
   */
  async #travel(task, first, deadline = Infinity) {
    let goal = { ...first, continues: false };
    for (;;) {
      const snapshot = await this.#advance(task.job, goal, this.window);
      if (snapshot.status === "seeking") {
        if (this.activity === "idle") this.#setActivity("seeking");
      } else {
        this.#show(task.job, snapshot);
        if (snapshot.status !== "running") return;
        goal = {
          ...goal,
          from: snapshot.steps,
          leaves: goal.leaves && snapshot.steps === goal.from,
        };
      }
      if (task.isStopped || performance.now() > deadline) return;
      goal.continues = true;
    }
  }

  /**
   * @param {Job} job
   * @param {Goal} goal
   * @param {TapeWindow} window
   * @returns {Promise<Snapshot>}
   */
  async #advance(job, goal, window) {
    const positions = this.isPreview ? [] : [...this.#workspace.breakpoints];
    const [old, breakpoints] = [this.#session, positions.join()];
    if (old?.job === job && old.breakpoints === breakpoints) {
      try {
        return await api.advance(old.number, goal, window);
      } catch (error) {
        // The server may drop a session at any time, since another can be taken to the same step.
        if (!(error instanceof api.Refusal && error.status === 410)) throw error;
      }
    }
    this.#session = {
      number: await api.start(job, positions, old?.number ?? null),
      job,
      breakpoints,
    };
    return api.advance(this.#session.number, goal, window);
  }

  /**
   * @param {Job} job
   * @param {Snapshot} snapshot
   */
  #show(job, snapshot) {
    if (job !== this.#workspace.job) return;
    [this.#shown, this.snapshot] = [job, snapshot];
    if (snapshot.steps > this.furthest) this.furthest = snapshot.steps;
    if (snapshot.tape) this.window.first = snapshot.tape.first;
    this.tell("snapshot");
  }
}
