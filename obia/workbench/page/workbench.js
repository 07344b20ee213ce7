// Joins the tabs to the viewer, and keeps both up with the project.

class Bench {
  work = new Work();
  pending = 0;

  constructor() {
    this.query = new QueryTab(this);
    this.rules = new RulesTab(this);
    this.corrections = new CorrectionsTab(this);
    const link = (text, onclick, title = "") => button(text, onclick, { className: "link", title });
    const chip = (setting) => button(breakable(setting), () => this.rules.openSetting(...setting.split("=")), { className: "chip" });
    this.viewer = new Viewer({
      showsGraph: true,
      ruleLink: (name) => link(breakable(name), () => this.rules.open(name), "Open the rule"),
      settingLinks: (names) => {
        const own = names.filter((name) => name !== "metre" && this.rules.ownersOf(name).length);
        return own.map((name) => link(own.length > 1 ? ["change ", breakable(name)] : "change", () => this.rules.openSetting(name), name));
      },
      changeLinks: (settings) => element("p", { className: "wholes", id: "changes" }, "To change it, try ", settings.map(chip)),
      regionTools: ({ id, cell }) => {
        const select = element("select", { id: "correct-region", ariaLabel: "Correct this region" });
        return element("div", { className: "tools" }, this.corrections.menu(select, "Wrong? Correct it to…", () => ({ region: id, cell })));
      },
      onPick: (cell) => this.query.follow(cell),
      onClear: () => this.query.answer && this.query.select(null),
    });
    for (const tab of document.querySelectorAll("[role=tab]")) tab.onclick = () => this.showTab(tab.getAttribute("aria-controls"));
    byId("report").href = `report.html?token=${encodeURIComponent(TOKEN)}`;
    byId("undo").onclick = () => this.change("The undoing", "undo", {}, (title) => `${capital(title)} is undone.`);
    byId("schema-search").oninput = () => listSchema(this.scene.vocabulary);
    addEventListener("unhandledrejection", (event) => this.onFailure(event));
    this.showTab("query");
  }

  showTab(name) {
    for (const tab of document.querySelectorAll("[role=tab]")) {
      const own = tab.getAttribute("aria-controls");
      [tab.ariaSelected, byId(own).hidden] = [String(own === name), own !== name];
    }
  }

  onFailure(event) {
    const { reason } = event;
    if (!(reason instanceof Refusal || reason instanceof Stale)) return say(`The page failed: ${reason}`, "failure");
    event.preventDefault();
    if (reason instanceof Refusal) return reason.isReplaced || say(reason.message, reason.isCancelled ? "" : "failure");
    say("The project was changed elsewhere, so that was not done. This is how it is now.", "warning");
    return this.catchUp();
  }

  // Shows the project as it is now.
  load() {
    this.loading ??= this.open().finally(() => (this.loading = null));
    return this.loading;
  }

  async open() {
    const scene = await new ServedScene().open(await call("scene"));
    // The scene has been mapped again, so nothing that the page holds is of use.
    if (this.scene && this.scene.ground !== scene.ground) return new Promise(() => location.reload());
    [this.state, this.scene] = [await scene.call("state"), scene];
    await this.rules.discard();
    this.rules.refresh();
    this.corrections.refresh();
    this.query.fillMenus();
    listSchema(scene.vocabulary);
    byId("undo").hidden = !this.state.undo;
    byId("undo").textContent = `Undo ${this.state.undo}`;
    return this.viewer.open(scene);
  }

  // Also shows the answer and the region again.
  async catchUp() {
    const { region } = this.viewer;
    await this.load();
    if (this.query.answer) await this.query.run({ cypher: this.query.answer.cypher, quietly: true });
    if (region) await this.viewer.showRegion(...region);
  }

  // For what can be asked again without harm, if the project has changed meanwhile.
  async whenFresh(ask) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof Stale)) throw error;
      await this.load();
      return ask();
    }
  }

  async busy(work) {
    document.body.ariaBusy = String(++this.pending > 0);
    try {
      return await work();
    } finally {
      document.body.ariaBusy = String(--this.pending > 0);
    }
  }

  // `done` takes the result, and gives what to tell the user.
  change(title, name, given, done) {
    return this.busy(async () => {
      fill(byId("messages"));
      const message = done(await this.work.run(title, (job) => this.scene.call(name, given, job)));
      if (byId("colour-by").value === IMAGE && !this.query.answer) byId("colour-by").value = `column ${this.scene.colourBy}`;
      await this.catchUp();
      say(message);
    });
  }
}

// It opens on an answer, so that a newcomer sees at once what the page is for.
startPage(async () => {
  const bench = new Bench();
  await bench.load();
  const [last] = bench.query.history;
  bench.query.editor.text = last ?? bench.scene.examples[0];
  if (!last && bench.scene.count < 200_000) await bench.query.run({ quietly: true });
});
