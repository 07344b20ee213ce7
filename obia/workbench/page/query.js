// The Query tab: the editor, and an answer as a table and on the image, each linked to the other.

const MOST_REMEMBERED = 50;
const NAMING = {
  cue: ["is_wet_meadow", "A property that is true of these nodes, for queries and other rules."],
  feature: ["wet_meadow", "Each connected group, or each set of matches that share a node, becomes a feature."],
};

const titleOf = (text) => text.trim().replace(/^\/\/\s*(.*)[^]*/, "$1").replace(/\s+/g, " ").slice(0, 90);

// A menu of actions, which goes back to its title once one is chosen.
function actionMenu(select, title, options, act) {
  fill(select, option("", title), options);
  // In a closed menu, an arrow key would choose the first action.
  select.onkeydown = (event) => {
    if (!/^(Arrow|Page|Home|End|\S$)/.test(event.key) || event.ctrlKey || event.metaKey || !select.showPicker) return;
    event.preventDefault();
    select.showPicker();
  };
  select.onchange = () => {
    const { value } = select;
    select.value = "";
    return value && act(value);
  };
  return select;
}

class QueryTab {
  answer = null;

  constructor(bench) {
    this.bench = bench;
    const vocabulary = () => bench.scene.vocabulary;
    this.editor = new Editor(byId("query-editor"), byId("query-error"), { label: "Cypher query", vocabulary, onRun: () => this.run() });
    byId("run").onclick = () => this.run();
    byId("paint").onchange = () => this.draw();
    byId("show-answer").onclick = () => this.draw().then(() => this.closeIn(this.answer.box));
    byId("clear-answer").onclick = () => this.clear();
    byId("save-as").onchange = ({ target }) => {
      byId("naming").hidden = !target.value;
      if (target.value) [byId("rule-name").placeholder, byId("naming-help").textContent] = NAMING[target.value];
      byId("rule-name").focus();
    };
    byId("naming").onsubmit = (event) => {
      event.preventDefault();
      return this.save(byId("save-as").value, byId("rule-name").value);
    };
  }

  get history() {
    try {
      return JSON.parse(localStorage.getItem(`history ${this.bench.scene.name}`)) ?? [];
    } catch {
      return this.remembered ?? [];
    }
  }

  remember(cypher) {
    this.remembered = [cypher, ...this.history.filter((one) => one !== cypher)].slice(0, MOST_REMEMBERED);
    try {
      localStorage.setItem(`history ${this.bench.scene.name}`, JSON.stringify(this.remembered));
    } catch {
      // A browser may allow no storage. The history then lasts as long as the page.
    }
    this.fillMenus();
  }

  fillMenus() {
    const { scene, corrections } = this.bench;
    const queries = (id, title, texts) =>
      actionMenu(byId(id), title, texts.map((text) => option(text, titleOf(text))), (text) => ((this.editor.text = text), this.run()));
    queries("examples", "Examples", scene.examples);
    queries("history", "History", this.history).disabled = !this.history.length;
    const formats = Object.entries(scene.formats).map(([label, suffixes]) => element("optgroup", { label }, suffixes.map((suffix) => option(suffix, suffix))));
    actionMenu(byId("download"), "Download…", formats, (suffix) => this.download(suffix));
    corrections.menu(byId("correct-answer"), "Correct to…", () => ({ cypher: this.answer.cypher }));
  }

  // `quietly` leaves the history, the view and the colours as they are.
  run({ cypher = this.editor.text, quietly = false } = {}) {
    return cypher.trim() && this.bench.busy(() => this.ask(cypher, quietly));
  }

  async ask(cypher, quietly) {
    const { bench, editor } = this;
    editor.showError(null);
    try {
      const told = await bench.work.run("The query", (job) => bench.whenFresh(() => bench.scene.call("query", { cypher }, job)), { yields: true });
      const [shape, owners] = await Promise.all([bench.scene.unpackShape(told), unpackIntegers(told.owners)]);
      this.answer = { ...told, ...shape, owners, cypher };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.isReplaced) return;
      editor.showError(error.message, cypher === editor.text ? error.line : null);
      return this.clear();
    }
    const { count, seconds, notes, isDrawn, hasRoles, paints, page, subgraph, box } = this.answer;
    byId("answer").hidden = false;
    byId("answer-size").textContent = counted(count, "row");
    byId("answer-size").title = `${seconds.toFixed(2)} s`;
    byId("answer-notes").textContent = count ? notes.join(" ") : "The query matched nothing.";
    const [roles, chosen] = [hasRoles && option("role", "by role"), byId("paint").selectedOptions[0]?.value];
    fill(byId("paint"), roles, paints.map((name) => option(`column ${name}`, name)), option("", "plain"));
    if (quietly && [...byId("paint").options].some(({ value }) => value === chosen)) byId("paint").value = chosen;
    byId("paints").hidden = byId("paint").length < 2;
    for (const id of ["show-answer", "save-as", "correct-answer"]) byId(id).disabled = !isDrawn;
    byId("download").disabled = !count;
    this.selected = null;
    this.showPage(page);
    if (!quietly) {
      this.remember(cypher);
      bench.rules.discard();
      if (isDrawn && bench.viewer.mode === "map") byId("colour-by").value = IMAGE;
      await bench.viewer.clear();
      if (box && !bench.viewer.view.sees(box)) bench.viewer.view.showBox(box);
      if (isDrawn && NARROW.matches) bench.viewer.reveal();
    }
    if (subgraph) bench.viewer.graph.add(subgraph);
    await this.draw();
  }

  async draw() {
    const { answer, bench } = this;
    if (bench.rules.edit) return;
    if (!answer?.isDrawn) return bench.viewer.overlay(null);
    const paint = byId("paint").value;
    const name = paint === "role" ? null : paint.replace("column ", "");
    const column = paint && (await unpackColumn(await bench.scene.call("paint", { answer: answer.answer, name })));
    if (answer === this.answer) await bench.viewer.overlay({ title: column?.names ? `answer, by ${column.name}:` : "answer", owners: answer.owners, lines: answer.lines, column, tinted: true });
  }

  clear() {
    this.answer = null;
    byId("answer").hidden = true;
    return this.draw();
  }

  closeIn(box) {
    if (box) this.bench.viewer.view.showBox(box);
    if (NARROW.matches) this.bench.viewer.reveal();
  }

  showPage(page) {
    const { columns, count, isDrawn } = this.answer;
    const { start, size, rows } = (this.page = page);
    const numeric = columns.map((_, i) => (rows.some((row) => typeof row[i] === "number") ? "number" : ""));
    // Whole numbers may be ids or years, so they get no commas.
    const text = (value) => (value === null ? "" : Number.isInteger(value) ? String(value) : shown(value, 5));
    const line = (row, i) => {
      const made = element("tr", {}, row.map((value, at) => element("td", { className: numeric[at], title: value ?? "null" }, text(value))));
      const pick = () => this.locate(start + i);
      if (isDrawn) Object.assign(made, { tabIndex: 0, onclick: pick });
      listenToKeys(made, { Enter: pick });
      return made;
    };
    const head = element("tr", {}, columns.map((name, i) => element("th", { className: numeric[i] }, name)));
    fill(byId("rows"), element("thead", {}, head), element("tbody", {}, rows.map(line)));
    byId("rows").parentElement.scrollTop = 0;
    const turn = (label, to) => button(label, () => this.turnTo(to), { className: "chip", disabled: to < 0 || to >= count });
    byId("pages").hidden = count <= size;
    fill(byId("pages"), turn("‹ Back", start - size), `${shown(start + 1)} to ${shown(start + rows.length)}`, turn("Next ›", start + size));
    this.markRow();
  }

  async turnTo(row) {
    const { answer } = this;
    const page = await this.bench.scene.call("page", { answer: answer.answer, row });
    if (answer === this.answer) this.showPage(page);
  }

  async select(row) {
    this.selected = row;
    if (row !== null && (row < this.page.start || row >= this.page.start + this.page.size)) await this.turnTo(row);
    this.markRow();
  }

  markRow() {
    [...(byId("rows").tBodies[0]?.rows ?? [])].forEach((line, i) => {
      line.ariaSelected = String(this.page.start + i === this.selected);
      // Only the table scrolls, and not the page.
      if (this.page.start + i !== this.selected) return;
      const box = byId("rows").parentElement;
      if (line.offsetTop < box.scrollTop + line.offsetHeight || line.offsetTop + line.offsetHeight > box.scrollTop + box.clientHeight) box.scrollTop = line.offsetTop - box.clientHeight / 2;
    });
  }

  // From a row to the map.
  async locate(row) {
    const { scene, viewer } = this.bench;
    const isLatest = viewer.claim();
    await this.select(row);
    const told = await scene.call("locate", { answer: this.answer.answer, row });
    const [shape, { nodes }] = [await scene.unpackShape(told), told.subgraph];
    if (!isLatest()) return;
    this.closeIn(shape.box);
    viewer.graph.clear();
    if (nodes.length === 1) return viewer.showNode(nodes[0]);
    await viewer.tell(async () => () => {
      if (viewer.showsGraph) viewer.graph.add(told.subgraph);
      viewer.single(shape, null);
      const item = (node) => [nodeLink(viewer, node), node.role ?? ""];
      return [element("h3", {}, `Row ${shown(row + 1)}`), quiet(counted(nodes.length + told.subgraph.leftOut, "node")), listing("", nodes.slice(0, 100).map(item))];
    });
  }

  // From the map to a row.
  async follow(cell) {
    const { answer, bench } = this;
    if (!answer?.isDrawn || !cell) return;
    const row = await bench.scene.call("find", { answer: answer.answer, cell, reach: 6 * bench.viewer.view.view.getResolution() });
    if (answer === this.answer) await this.select(row);
  }

  async download(suffix) {
    const { scene, work } = this.bench;
    const response = await work.run("The export", (job) => scene.call("export", { cypher: this.answer.cypher, suffix }, job));
    const [href, download] = [URL.createObjectURL(await response.blob()), response.headers.get("content-disposition").match(/filename="(.*)"/)[1]];
    element("a", { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async save(kind, name) {
    const text = await this.bench.scene.call("draft", { cypher: this.answer.cypher, kind, name });
    [byId("naming").hidden, byId("save-as").value, byId("rule-name").value] = [true, "", ""];
    await this.bench.rules.start(`mine/${name}`, text);
  }
}
