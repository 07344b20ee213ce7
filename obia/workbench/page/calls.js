// Calling the server, and telling the user how that went.

const TOKEN = new URLSearchParams(location.search).get("token");

// The project refused what was asked, and says why.
class Refusal extends Error {
  get line() {
    return Number(this.message.match(/^[^\n]*?, line (\d+): /)?.[1]);
  }
}

// The project is no longer as the page shows it.
class Stale extends Error {}

function say(text, className = "") {
  if ([...byId("messages").querySelectorAll("span")].some((one) => one.textContent === text)) return;
  const note = element("div", { className }, element("span", {}, text), button("×", () => note.remove(), { className: "link", ariaLabel: "Dismiss" }));
  byId("messages").append(note);
  if (!className) setTimeout(() => note.remove(), 5000);
}

// Gives the result, or the response itself if that is a file.
async function call(name, given = {}, { revision, job } = {}) {
  const request = { method: "POST", headers: { Authorization: `Bearer ${TOKEN}` }, body: JSON.stringify({ arguments: given, revision, job }) };
  const response = await fetch(`api/${name}`, request).catch(() => {
    throw new Refusal("The workbench does not answer. If it has ended, run obia serve again and open its new address.");
  });
  if (!response.ok) throw new Refusal(await response.text());
  if (response.headers.get("content-type") !== "application/json") return response;
  const { result, error, stale, warnings = [] } = await response.json();
  for (const warning of warnings) say(warning, "warning");
  if (stale) throw new Stale();
  if (error) throw new Refusal(error);
  return result;
}

// One long call at a time, which the user can see and cancel.
class Work {
  job = null;

  constructor() {
    byId("cancel").onclick = () => this.cancel();
  }

  cancel() {
    if (!this.job) return undefined;
    this.job.isCancelled = true;
    return call("cancel", { job: this.job.name });
  }

  // A later query takes the place of an earlier one. Anything else must end first.
  async run(title, work, { yields = false } = {}) {
    if (this.job && !this.job.yields) throw new Refusal(`${this.job.title} is under way. Wait for it, or cancel it.`);
    this.cancel();
    const job = (this.job = { name: crypto.randomUUID(), title, yields });
    const started = Date.now();
    const tick = () => (byId("work").textContent = `${title}… ${Math.round((Date.now() - started) / 1000) || ""}${Date.now() - started >= 500 ? " s" : ""}`);
    const timer = setInterval(() => this.job === job && tick(), 1000);
    tick();
    byId("working").hidden = false;
    try {
      const result = await work(job.name);
      if (yields && job.isCancelled) throw new Refusal();
      return result;
    } catch (error) {
      if (!(job.isCancelled && error instanceof Refusal)) throw error;
      throw Object.assign(new Refusal("Cancelled. Nothing has changed."), { isCancelled: true, isReplaced: this.job !== job });
    } finally {
      clearInterval(timer);
      if (this.job === job) [this.job, byId("working").hidden] = [null, true];
    }
  }
}
