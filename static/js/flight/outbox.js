// Taps wait on the phone until the server has them. Each has an id, so one that is sent twice counts once.
import { count, readJson } from "../text.js";

const RETRY_MS = 3000;
const POLL_MS = 10_000;
const PATIENCE_MS = 15_000;

// Resolves to the server's answer, or to null if there is none: no connection, a fault, or the sign-in page.
async function ask(url, options = {}) {
  const token = document.cookie.match(/(?:^|; )sortie_csrf=([^;]*)/)?.[1] ?? "";
  try {
    const response = await fetch(url, { ...options, headers: { "X-CSRFToken": token }, redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
    return response.type === "opaqueredirect" ? { isSignedOut: true } : await response.json();
  } catch {
    return null;
  }
}

// It fires "change" whenever `state` or `taps` may have.
export class Outbox extends EventTarget {
  state = readJson("pilot-state");
  #trouble = "";
  #refusal = "";
  #sent = []; // The server has these, but `state` may not show them yet.
  #unstored = new Map(); // Where the browser keeps nothing, or is full.
  #isBusy = false;
  #timer;

  constructor(root) {
    super();
    Object.assign(this, { root, prefix: `sortie-tap:${root.dataset.user}:`, run: this.state.run });
    for (const [target, type] of [[window, "online"], [document, "visibilitychange"]]) target.addEventListener(type, () => this.#exchange());
    window.addEventListener("beforeunload", (event) => this.#unstored.size && event.preventDefault());
    this.#exchange();
  }

  // Those of this plan that `state` does not hold yet, oldest first.
  get taps() {
    return [...this.#sent, ...this.#waiting().map(([, tap]) => tap)].filter(({ url }) => url === this.root.dataset.marks).map(({ mark }) => mark);
  }

  add(mark) {
    const id = [...crypto.getRandomValues(new Uint32Array(4))].map((word) => word.toString(36)).join("");
    const order = Math.max(0, ...this.#waiting().map(([, tap]) => tap.order)) + 1;
    const tap = { url: this.root.dataset.marks, order, mark: { ...mark, id, at: new Date().toISOString() } };
    try {
      localStorage.setItem(this.prefix + id, JSON.stringify(tap));
    } catch {
      this.#unstored.set(id, tap);
    }
    this.#refusal = "";
    this.#announce();
    this.#exchange();
  }

  // A key for each tap, so that two tabs never write over each other's.
  #waiting() {
    const stored = [];
    try {
      for (const [key, text] of Object.entries(localStorage)) if (key.startsWith(this.prefix)) stored.push([key, JSON.parse(text)]);
    } catch {
      // Storage is switched off, and the taps are in `#unstored`.
    }
    return [...stored, ...this.#unstored].sort(([, one], [, other]) => one.order - other.order);
  }

  async #exchange() {
    if (this.#isBusy) return;
    this.#isBusy = true;
    clearTimeout(this.#timer);
    const answer = (await this.#sendAll()) ?? (await ask(this.root.dataset.state));
    const isHeard = answer?.run !== undefined;
    this.#trouble = isHeard ? "" : answer?.isSignedOut ? "You are signed out. Reload this page, and sign in." : "No connection.";
    if (isHeard) [this.state, this.#sent] = [answer, []];
    this.#isBusy = false;
    this.#announce();
    const hasMore = this.#waiting().length > 0;
    // A pilot must not launch by a plan that has been replaced.
    if (isHeard && !hasMore && answer.run !== this.run) location.reload();
    else this.#timer = setTimeout(() => this.#exchange(), !isHeard ? RETRY_MS : hasMore ? 0 : POLL_MS);
  }

  // Resolves to nothing if all went, and else to what came back instead.
  async #sendAll() {
    for (const [key, tap] of this.#waiting()) {
      const answer = await ask(tap.url, { method: "POST", body: JSON.stringify(tap.mark) });
      if (!(answer?.is_kept || answer?.refusal)) return answer ?? {};
      if (answer.refusal) this.#refusal = `A tap was not taken. ${answer.refusal}`;
      else this.#sent.push(tap);
      if (!this.#unstored.delete(key)) localStorage.removeItem(key);
    }
  }

  #announce() {
    const waiting = this.#waiting().length;
    const kept = waiting ? `${count(waiting, "tap")} kept on this phone, to be sent.` : "This page may be out of date.";
    const notice = document.getElementById("unsent");
    notice.textContent = [this.#refusal, this.#trouble && `${this.#trouble} ${kept}`].join(" ").trim();
    notice.hidden = !notice.textContent;
    this.root.dataset.waiting = waiting + this.#sent.length;
    this.dispatchEvent(new Event("change"));
  }
}
