// A scene that is all in the page, as mapdata.py wrote it: that of the report and the notebook.

function loadPhoto(src) {
  const photo = new Image();
  return new Promise((resolve, reject) => Object.assign(photo, { onload: () => resolve(photo), onerror: reject, src }));
}

class HeldScene extends Scene {
  async open(data) {
    const photos = Promise.all(data.photos.map(loadPhoto));
    await super.open(data);
    const columns = await Promise.all(data.columns.map((column) => unpackColumn(column)));
    const varies = ({ stored }) => stored.some((code, unit) => unit && code !== stored[1]);
    this.columns = new Map(columns.map((column) => [column.name, column]));
    this.menu = columns.filter((one) => ["cover", this.colourBy].includes(one.name) || varies(one)).map((one) => one.name);
    this.pictures = [];
    this.photos = await photos;
    this.lineLabels = Object.keys(data.lines);
    this.lines = remembering((label) => unpackLines(data.lines[label], this.parts));
    this.rules = new Map(Object.entries(data.rules));
    this.tests = remembering((scheme) => data.tests[scheme] && this.unpackTests(data.tests[scheme]));
    this.raster = await unpackRaster(data.units, this.width, this.height);
    this.ids = data.ids && (await unpackIntegers(data.ids, 1));
    this.hasGraph = Boolean(data.network);
    this.network = data.network && (await unpackAll(data.network, "centres", "sources", "targets", "metres"));
    return this;
  }

  async unpackTests(packed) {
    const arrays = await unpackAll(packed, "sizes", "which", "held", "values", "thresholds", "parts", "leads");
    return { ...arrays, tests: packed.tests, starts: startsOf(arrays.sizes) };
  }

  async column(name) {
    return this.columns.get(name);
  }

  async units({ x, y, dx, dy, size }) {
    const cells = (start, step, length) =>
      Int32Array.from({ length: size }, (_, i) => {
        const cell = Math.floor(start + (i + 0.5) * step);
        return cell >= 0 && cell < length ? cell : -1;
      });
    const [columns, rows, units] = [cells(x, dx, this.width), cells(y, dy, this.height), new Uint32Array(size * size)];
    for (let row = 0; row < size; row++) {
      const start = rows[row] * this.width;
      for (let i = 0; i < size && start >= 0; i++) if (columns[i] >= 0) units[row * size + i] = this.raster[start + columns[i]];
    }
    return units;
  }

  async picture(date, { x, y, dx, dy, size }) {
    const context = makeCanvas(size).getContext("2d");
    Object.assign(context, { imageSmoothingEnabled: Math.abs(dx) > 1, imageSmoothingQuality: "high" });
    context.setTransform(1 / dx, 0, 0, 1 / dy, -x / dx, -y / dy);
    context.drawImage(this.photos[date], 0, 0);
    return context.canvas;
  }

  async region(unit) {
    const properties = new Map([...this.columns].map(([name, column]) => [name, column.at(unit)]));
    const explained = ["change_kind", "cover"].filter((scheme) => properties.has(`${scheme}_rule`));
    const features = this.features.flatMap(({ id, kind, units, roleAt }) => {
      const member = units.indexOf(unit);
      return member < 0 ? [] : [{ id, kind, role: roleAt(member) }];
    });
    const decisions = await Promise.all(explained.map((scheme) => this.decision(unit, scheme, properties)));
    return { id: this.ids?.[unit], properties, decisions, features };
  }

  // In the form that `Explanation.to_dict` has.
  async decision(unit, subject, properties) {
    const [name, score, second, ambiguous] = ["rule", "score", "runner_up", "ambiguous"].map((part) => properties.get(`${subject}_${part}`));
    const [rule, packed] = [this.rules.get(name), await this.tests(subject)];
    const runnerUp = second === "unknown" ? undefined : second;
    const rows = [];
    for (let at = packed?.starts[unit - 1]; at < packed?.starts[unit]; at++) {
      const test = packed.tests[packed.which[at]];
      const [value, threshold, part] = [packed.values, packed.thresholds, packed.parts].map((codes) => decodeNumber(codes[at]));
      rows.push({ ...test, held: [false, true, null][packed.held[at]], value, threshold: test.threshold ?? threshold, part });
    }
    return {
      subject,
      result: properties.get(subject),
      rule: name,
      purpose: rule?.purpose ?? (name === this.corrected ? `A person corrected the ${words(subject)} here, which outranks the rules.` : ""),
      score,
      ambiguous: ambiguous === "true",
      runner_up: runnerUp,
      overrides: Boolean(runnerUp) && !rule?.rivals.some((rival) => rival === runnerUp || rival === "*"),
      lead: packed && decodeNumber(packed.leads[unit - 1]),
      checks: rows.filter((row) => !row.of_class),
      evidence: rows.filter((row) => row.of_class),
    };
  }

  async feature(id) {
    const { kind, rule } = this.featuresById.get(id);
    return { decisions: [{ subject: "feature", result: kind, rule, purpose: this.rules.get(rule)?.purpose }] };
  }

  async node({ label, id }) {
    const unit = label === "Region" ? this.ids.indexOf(id) : -1;
    return unit > 0 ? { unit } : {};
  }

  async around({ label, id }) {
    const { centres, sources, targets, metres } = this.network;
    const [feature, own] = [label === "Feature" && this.featuresById.get(id), label === "Region" ? this.ids.indexOf(id) : -1];
    const roles = new Map(feature ? Array.from(feature.units, (unit, i) => [unit, feature.roleAt(i)]) : own > 0 ? [[own, null]] : []);
    sources.forEach((source, i) => {
      if (source === own || targets[i] === own) roles.set(source, null).set(targets[i], null);
    });
    const [cover, areas] = [this.columns.get("cover"), this.columns.get("area_m2")];
    const nodes = [...roles].map(([unit, role]) => {
      const [x, y] = [centres[2 * unit - 2] / this.parts, centres[2 * unit - 1] / this.parts];
      return { label: "Region", id: this.ids[unit], x, y, role, name: cover.at(unit), colour: cover.colours[cover.stored[unit] - 1], area_m2: areas.at(unit) };
    });
    const edges = [];
    sources.forEach((source, i) => {
      if (!roles.has(source) || !roles.has(targets[i])) return;
      edges.push({ type: "TOUCHES", ends: [source, targets[i]].map((unit) => ["Region", this.ids[unit]]), metres: decodeNumber(metres[i]) });
    });
    return { nodes, edges };
  }
}

// A link to the rule's Cypher, where the page has it.
function ruleLink(name) {
  const entry = [...document.querySelectorAll("[data-rule]")].find((rule) => rule.dataset.rule === name);
  if (!entry) return name;
  const onclick = (event) => {
    event.preventDefault();
    entry.open = entry.parentElement.open = true;
    entry.scrollIntoView({ block: "center" });
  };
  return element("a", { href: "#rules", onclick }, name);
}

async function showHeldScene() {
  const data = JSON.parse(byId("map-data").textContent);
  const scene = await new HeldScene().open(data);
  const viewer = new Viewer({ ruleLink, pageScrolls: true, showsGraph: data.showsGraph });
  await viewer.open(scene);
  if (data.outlined) await viewer.overlay({ title: "selected", owners: await unpackIntegers(data.outlined, 1) });
  if (data.subgraph) await viewer.openGraph(data.subgraph);
  for (const link of document.querySelectorAll("button[data-feature], button[data-kind]")) {
    const { feature, kind } = link.dataset;
    link.onclick = () => {
      viewer.reveal();
      return feature ? viewer.showFeature(Number(feature)) : viewer.showKind(kind);
    };
  }
}

startPage(showHeldScene);
