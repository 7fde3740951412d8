// What the page tells the user until it is dismissed, and what it stops to ask.

import { dialog, element, make, setText } from "./dom.js";

/** @typedef {Record<string, () => unknown>} Offers What can be done about it, by each button's label. */

/** @type {Map<string, HTMLElement>} */
const shown = new Map();

/**
 * Shows a line above the editor, in place of the last one on this topic.
 * @param {string} topic
 * @param {string} text
 * @param {Offers} offers
 * @param {HTMLElement[]} fields
 */
export function notice(topic, text, offers = {}, ...fields) {
  const buttons = Object.entries(offers).map(([label, act]) =>
    make("button", { className: "raised", onclick: () => (dismiss(topic), act()) }, label),
  );
  const close = make("button", { ariaLabel: "Dismiss", onclick: () => dismiss(topic) }, "✕");
  const words = make("p", {}, text);
  const line = make("div", { role: "alert" }, words, ...fields, ...buttons, close);
  dismiss(topic);
  shown.set(topic, line);
  element("notices").append(line);
}

/** @param {string[]} topics */
export function dismiss(...topics) {
  for (const topic of topics) {
    if (shown.get(topic)?.contains(document.activeElement)) element("page").focus();
    shown.get(topic)?.remove();
    shown.delete(topic);
  }
}

/**
 * Asks before something that the user may not want. The answer that has the focus is to cancel.
 * @template {string} Answer
 * @param {string} heading
 * @param {string} text
 * @param {Answer[]} answers
 * @returns {Promise<Answer | undefined>}
 */
export function confirmed(heading, text, ...answers) {
  const box = dialog("question");
  setText(element("question-heading"), heading);
  setText(element("question-text"), text);
  element("answers").replaceChildren(
    make("button", { className: "raised", autofocus: true }, "Cancel"),
    ...answers.map((value) => make("button", { className: "primary", value }, value)),
  );
  box.returnValue = "";
  box.showModal();
  return new Promise((resolve) => {
    box.onclose = () => resolve(answers.find((answer) => answer === box.returnValue));
  });
}
