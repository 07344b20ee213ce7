// The Corrections tab, and the menus that correct a place.

class CorrectionsTab {
  constructor(bench) {
    this.bench = bench;
    byId("refit").onclick = () => this.refit(false);
    byId("unrefit").onclick = () => this.refit(true);
  }

  // `place` gives the cell and region, or the query, to correct.
  menu(select, title, place) {
    const { scene, state } = this.bench;
    const group = (label, names, before) => element("optgroup", { label }, names.map((to) => option(JSON.stringify({ to, before }), words(to))));
    const groups = scene.status
      ? [group("Kind of change", state.changeKinds, false), group("Cover after", scene.covers, false), group("Cover before", scene.covers, true)]
      : group("Cover", scene.covers, false);
    const correct = (chosen) => this.bench.change("The correction", "correct", { ...JSON.parse(chosen), ...place() }, (count) => `${counted(count, "region")} corrected.`);
    return actionMenu(select, title, groups, correct);
  }

  refresh() {
    const { bench } = this;
    const { corrections, isRefitted } = bench.state;
    const row = ({ number, cover, regions, area_m2: area, source, x, y }) => {
      const show = () => bench.query.closeIn([x - 30, y - 30, x + 30, y + 30]);
      const undo = () => bench.change("The undoing", "uncorrect", { number }, (count) => `${counted(count, "region")} went back.`);
      const cells = [
        button(`${number}: ${cover.map(words).join(", ")}`, show, { className: "link", title: source }),
        `${counted(regions, "region")}, ${bench.scene.area(area)}`,
        button("Undo", undo, { className: "chip", ariaLabel: `Undo correction ${number}` }),
      ];
      return element("tr", {}, cells.map((cell) => element("td", {}, cell)));
    };
    fill(byId("correction-list"), corrections.length ? element("table", {}, corrections.map(row)) : quiet("There are no corrections yet."));
    byId("refit").disabled = !corrections.length;
    byId("unrefit").hidden = !isRefitted;
    if (!isRefitted) fill(byId("refit-result"));
  }

  refit(undo) {
    const line = (tag, values) => element("tr", {}, values.map((value) => element(tag, { className: typeof value === "number" ? "number" : "" }, isKnown(value) ? shown(value) : "")));
    const table = ({ title, columns, rows }) => [element("h2", {}, title), element("table", {}, line("th", columns), rows.slice(0, 20).map((row) => line("td", row)))];
    return this.bench.change("The refit", "refit", { undo }, ({ title, notes, tables }) => {
      fill(byId("refit-result"), element("h2", {}, title), notes.map((note) => quiet(note)), tables.map(table));
      return undo ? "The refit is taken back." : "The cover is refitted.";
    });
  }
}
