// The workers that take questions to the runtime. All that they need is fetched once, here.

/** @typedef {{ status: number, answer: any }} Reply */
/**
 * `binary` names the fields of the answer that are bytes, and `token` is the server's secret.
 * @typedef {{ name: string, question: object, binary: string[], token: string }} Errand
 */

/** @param {string} name */
async function load(name) {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} could not be loaded (${response.status})`);
  return response.arrayBuffer();
}

/** Where the runtime is, if it is to run in the browser. `scripts/site` puts that in the page. */
const MODULE = document.querySelector("meta[name=runtime]")?.getAttribute("content");
export const isStatic = Boolean(MODULE);

const parts = Promise.all([
  load("worker.js").then((it) => URL.createObjectURL(new Blob([it], { type: "text/javascript" }))),
  MODULE ? load(MODULE).then(WebAssembly.compile) : new URL("api/", location.href).href,
]);

/** A worker. In the browser it answers one question at a time, so long work has one of its own. */
export class Courier {
  /** @type {Map<number, (reply: Reply) => void>} */
  #waiting = new Map();
  #count = 0;
  #worker = this.#start();

  /**
   * @param {Errand} errand
   * @returns {Promise<Reply>}
   */
  async send(errand) {
    const [id, worker] = [++this.#count, await this.#worker];
    worker.postMessage({ id, ...errand });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  /** Gives up whatever is being answered, whose reply is then empty. */
  abandon() {
    if (this.#waiting.size === 0) return;
    void this.#worker.then((worker) => worker.terminate());
    this.#worker = this.#start();
    for (const resolve of this.#waiting.values()) resolve({ status: 200, answer: null });
    this.#waiting.clear();
  }

  async #start() {
    const [script, runtime] = await parts;
    const worker = new Worker(script);
    worker.postMessage(runtime);
    worker.onmessage = ({ data }) => {
      this.#waiting.get(data.id)?.(data);
      this.#waiting.delete(data.id);
    };
    return worker;
  }
}
