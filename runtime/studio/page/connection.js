// The way to the runtime. A question waits while the local server is away, or lacks the secret.

import { Courier, isStatic } from "./courier.js";
import { make } from "./dom.js";
import { dismiss, notice } from "./notices.js";
import { recall, remember } from "./preferences.js";

const RETRY_MILLISECONDS = 400;
const [NO_ANSWER, NO_SECRET] = [0, 401];

/** @type {Record<number, string>} */
const REASONS = {
  [NO_ANSWER]:
    "The studio's server does not answer. Your edits are kept, and the page goes on when you start `brainprism studio` again.",
  [NO_SECRET]:
    "This page lacks the studio's secret. Open the address that `brainprism studio` printed, or paste it here.",
};

export const editing = new Courier();

let token = new URL(location.href).searchParams.get("token") ?? recall("token") ?? "";
let isAccepted = isStatic;
/** @type {Promise<void> | null} */
let recovery = null;

/**
 * @param {string} name
 * @param {object} question
 * @param {{ binary?: string[], courier?: Courier, waits?: boolean }} [how]
 */
export async function send(name, question, { binary = [], courier = editing, waits = true } = {}) {
  for (;;) {
    const reply = await courier.send({ name, question, binary, token: sendable(token) });
    if (!(reply.status in REASONS)) return (accept(), reply);
    if (!waits) return reply;
    await (recovery ??= recover(reply.status));
  }
}

/** A header can hold only some characters. */
const sendable = (/** @type {string} */ text) => (/^\w*$/.test(text) ? text : "");

/** The secret leaves the address once the browser has it, so that a copied address is harmless. */
function accept() {
  if (isAccepted) return;
  isAccepted = true;
  if (remember("token", token) && location.search)
    history.replaceState(history.state, "", location.pathname + location.hash);
}

/** @param {number} status why the last question failed */
async function recover(status) {
  const field = make("input", { type: "text", ariaLabel: "The printed address" });
  for (let told = -1; status in REASONS;) {
    if (status !== told)
      notice("server", REASONS[status], {}, ...(status === NO_SECRET ? [field] : []));
    told = status;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    // Another tab may have been opened at the printed address meanwhile.
    if (status === NO_SECRET) token = /\w{20,}/.exec(field.value)?.[0] ?? recall("token") ?? token;
    const errand = { name: "status", question: {}, binary: [], token: sendable(token) };
    ({ status } = await editing.send(errand));
  }
  [recovery, isAccepted] = [null, false];
  accept();
  dismiss("server");
}
