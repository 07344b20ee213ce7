// Joins the controls, the map and the panel.

const SELECTED = "#ffd21f";
const NARROW = matchMedia("(max-width: 680px)");
const EDGE_PIXELS = 56;
const IMAGE = "image";

function startPage(start) {
  const fail = (error) => {
    fill(byId("welcome"), element("h3", {}, "The map cannot be shown"), quiet(`It needs a browser from 2023 or later. (${error})`));
    throw error;
  };
  return start().then(() => (byId("viewer").dataset.ready = "true"), fail);
}

// `hooks` are what a page adds: links to rules and settings, tools for a region, and `onPick`.
class Viewer {
  // Each way to compare remembers whether change is marked on it.
  marked = { dates: true, covers: false, map: false };
  // What is singled out, and what lies over the map, such as a query's answer.
  picked = [];
  laid = null;
  // Counts what has been asked for, so that a slow answer cannot replace a later one.
  turns = { panel: 0, map: 0 };
  telling = 0;

  constructor(hooks) {
    this.hooks = hooks;
    byId("viewer").viewer = this;
    byId("show-graph").checked = Boolean(hooks.showsGraph);
  }

  // Also a later state of the same scene, which keeps the view and the controls as they are.
  async open(scene) {
    const isFirst = !this.view;
    this.scene = scene;
    this.colours = remembering(async (name) => unitColours(scene, await scene.column(name)));
    this.owners = remembering((kind) => ownersOf(scene, featuresOf(scene, kind)));
    this.changeMarks = scene.status && new ChangeMarks(scene, await scene.column("change_kind"));
    if (isFirst) {
      this.mode = scene.compare;
      this.view = new MapView(scene, { pageScrolls: () => this.hooks.pageScrolls || NARROW.matches });
      this.graph = new GraphView(this.view);
      this.listen();
    }
    this.view.scene = scene;
    this.laid = null;
    this.fillMenus(isFirst ? `column ${scene.colourBy}` : byId("colour-by").value);
    await this.clear();
  }

  // An option's value is `image`, `column NAME` or `layer NAME`.
  get colouredBy() {
    return byId("colour-by").value.replace(/^\S+ ?/, "");
  }

  fillMenus(chosen) {
    const { scene } = this;
    const group = (label, sort, names, text) => names.length > 0 && element("optgroup", { label }, names.map((name) => option(`${sort} ${name}`, text(name))));
    const [schemes, rest] = [true, false].map((wanted) => scene.menu.filter((name) => scene.schemes.includes(name) === wanted));
    fill(
      byId("colour-by"),
      option(IMAGE, "nothing"),
      group("Classes", "column", schemes, words),
      group("Your layers", "layer", scene.pictures, String),
      group("Properties", "column", rest.sort(), String),
    );
    byId("colour-by").value = chosen;
    if (!byId("colour-by").value) byId("colour-by").value = "column cover";

    const kind = byId("feature-kind").value;
    fill(byId("feature-kind"), option("", "all kinds"), [...scene.kinds.keys()].sort().map((one) => option(one, words(one))));
    byId("feature-kind").value = scene.kinds.has(kind) ? kind : "";
    byId("show-features").disabled = byId("feature-kind").disabled = !scene.kinds.size;

    const on = new Set(this.shownLines());
    const lineSwitch = (label) => {
      const box = element("input", { type: "checkbox", value: label, id: label === "Road" ? "show-roads" : "", checked: on.has(label), onchange: () => this.redraw() });
      return element("label", {}, box, ` ${lineLook(scene, label).title}`);
    };
    fill(byId("line-switches"), scene.lineLabels.map(lineSwitch));
    byId("show-graph").parentElement.hidden = !scene.hasGraph;
    byId("show-basemap").parentElement.hidden = !scene.basemap;
  }

  shownLines() {
    return [...byId("line-switches").querySelectorAll(":checked")].map((box) => box.value);
  }

  get showsGraph() {
    return this.scene.hasGraph && byId("show-graph").checked;
  }

  listen() {
    const { view } = this;
    const compare = (mode) => {
      this.mode = mode;
      return Promise.all([this.redraw(), this.again?.()]);
    };
    byId("colour-by").onchange = () => compare("map");
    byId("feature-kind").onchange = ({ target }) => this.showKind(target.value);
    for (const id of ["show-boundaries", "show-features", "show-basemap"]) byId(id).onchange = () => this.redraw();
    byId("show-graph").onchange = () => {
      this.graph.clear();
      return this.again ? this.again() : this.redraw();
    };
    if (this.changeMarks) {
      byId("compare").onchange = ({ target }) => compare(target.value);
      byId("show-change").onchange = ({ target }) => {
        this.marked[this.mode] = target.checked;
        this.redraw();
      };
    }
    byId("zoom-in").onclick = () => view.zoomBy(2);
    byId("zoom-out").onclick = () => view.zoomBy(0.5);
    byId("zoom-all").onclick = () => view.showAll();
    byId("close-panel").onclick = () => this.clear();
    listenToSwipe(view, byId("swipe"));

    view.map.on("click", ({ pixel: place, coordinate }) => {
      const node = this.graph.nodeAt(place);
      if (node) this.hooks.onPick?.(view.toCell(coordinate));
      return node ? this.showNode(node) : this.pick(view.toCell(coordinate));
    });
    const map = byId("map");
    listenToKeys(map, { Enter: () => this.pick(view.toCell(view.view.getCenter())), "=": () => view.zoomBy(2) });
    listenToKeys(document, { Escape: () => this.clear() });
    map.addEventListener("keydown", () => map.classList.add("by-keys"));
    map.addEventListener("pointerdown", () => map.classList.remove("by-keys"));
    map.addEventListener("wheel", (event) => {
      if (event.defaultPrevented) return;
      byId("wheel-hint").hidden = false;
      clearTimeout(this.hinting);
      this.hinting = setTimeout(() => (byId("wheel-hint").hidden = true), 1200);
    }, { passive: true });
  }

  // Brings the map and its key up to the controls.
  async redraw() {
    const { scene, view, laid } = this;
    const turn = ++this.turns.map;
    const { sides, labels } = comparison(scene, this.mode, byId("colour-by").value);
    // Over classes, a fill would pass for another class.
    const paint = async ({ column, picture, layer }) => (column ? { colours: await this.colours(column) } : { picture, edition: layer && scene.revision, fills: laid?.fills });
    const painted = await Promise.all(sides.map(paint));
    const keyed = await Promise.all(sides.map(({ column, layer }) => (column ? scene.column(column) : layer && scene.pictureKey(layer))));
    const lines = await Promise.all(this.shownLines().map(async (label) => ({ ...lineLook(scene, label), lines: await scene.lines(label) })));
    if (turn !== this.turns.map) return;

    const only = byId("feature-kind").value;
    const kinds = byId("show-features").checked ? [...scene.kinds].filter(([kind]) => !only || kind === only) : [];
    const change = this.marked[this.mode] && !laid && this.changeMarks;
    view.show(painted, byId("show-boundaries").checked);
    view.mark(present([change, kinds.map(([kind, colour]) => ({ owners: this.owners(kind), colour, inner: true })), lines, laid, this.picked]));
    view.basemap?.setVisible(byId("show-basemap").checked);
    this.graph.draw();

    byId("swipe").hidden = labels[0] === labels[1];
    [byId("left-side").textContent, byId("right-side").textContent] = labels;
    if (this.changeMarks) [byId("compare").value, byId("show-change").checked] = [this.mode, this.marked[this.mode]];
    fill(
      byId("legend"),
      laid && [keyItem(lineSwatch(laid.colour), laid.title), laid.column && legendOf(scene, [laid.column])],
      present(keyed).length > 0 && legendOf(scene, present(keyed)),
      change && !sides.some(({ column }) => column === "change_kind") && change.legend(),
      kinds.map(([kind, colour]) => keyItem(lineSwatch(colour), words(kind))),
      byId("show-boundaries").checked && keyItem(lineSwatch(DARK, "line thin"), "region boundaries"),
      lines.map(({ title, colour }) => keyItem(lineSwatch(colour), title === "Roads" ? "roads" : title)),
      this.graph.legend(),
    );
  }

  // Lays something over the map: the `owners` of units, coloured by any `column`, and `lines`.
  overlay(laid) {
    this.laid = laid && { colour: SELECTED, ...laid };
    if (laid?.column) this.laid.fills = unitColours(this.scene, laid.column, 215, 0);
    else if (laid?.tinted && laid.owners) {
      const tint = pixel(SELECTED, 90);
      this.laid.fills = laid.owners.map((owner) => (owner ? tint : 0));
    }
    return this.redraw();
  }

  // Takes the panel for something that is on its way. The result says whether that still has it.
  claim() {
    const turn = ++this.turns.panel;
    return () => turn === this.turns.panel;
  }

  // `gather` finds what to show, and gives a function that shows it and returns the panel's text.
  async tell(gather) {
    const isLatest = this.claim();
    this.telling++;
    byId("panel").classList.add("busy");
    try {
      const show = await gather();
      const told = isLatest() && present([await show()]);
      if (!isLatest()) return;
      fill(byId("told"), told);
      byId("welcome").hidden = told.length > 0;
      byId("panel").classList.toggle("telling", told.length > 0);
      byId("panel").scrollTop = 0;
      if (told.length && NARROW.matches) this.reveal();
      await this.redraw();
    } finally {
      if (!--this.telling) byId("panel").classList.remove("busy");
    }
  }

  // On a phone the panel rises from the foot of the screen, so the map goes to its head.
  reveal() {
    byId(NARROW.matches ? "stage" : "viewer").scrollIntoView({ block: NARROW.matches ? "start" : "nearest" });
  }

  // Marks what has been picked: `units` and `lines`. `again` shows it anew, if the controls change.
  single({ units = [], lines, colour = "#ffffff" }, again) {
    const owners = units.length > 0 && new Uint32Array(this.scene.count);
    for (const unit of units) owners[unit] = 1;
    this.picked = owners || lines ? [{ owners, lines, colour, bold: true }] : [];
    [this.again, this.region] = [again, null];
  }

  clear() {
    return this.tell(async () => () => {
      this.graph.clear();
      this.single({}, null);
      this.hooks.onClear?.();
    });
  }

  async pick(cell) {
    this.hooks.onPick?.(cell);
    const isLatest = this.claim();
    const unit = await this.scene.unitAt(...cell);
    if (!isLatest()) return undefined;
    const kind = byId("show-features").checked && byId("feature-kind").value;
    const id = kind && this.owners(kind)[unit];
    // A second click, within the feature that is shown, is about the region.
    if (id && this.graph.focus !== nodeKey("Feature", id)) return this.showFeature(id, { moves: false });
    return this.showRegion(unit, cell, { closesIn: true });
  }

  // With `expands`, its neighbours join the graph that is shown. It `closesIn` if they are too small to see.
  showRegion(unit, cell, { expands = false, closesIn = false } = {}) {
    return this.tell(async () => {
      const node = { label: "Region", id: this.scene.ids?.[unit] ?? unit };
      const [facts, near] = unit ? await Promise.all([this.scene.region(unit), this.showsGraph && this.scene.around(node)]) : [];
      return () => {
        if (!expands) this.graph.clear();
        if (near) this.graph.add(near);
        if (near && closesIn) this.view.enlarge(cell, this.graph.spacing(), EDGE_PIXELS);
        Object.assign(this.graph, { focus: nodeKey("Region", facts?.id), pin: cell && { x: cell[0], y: cell[1] } });
        this.single({ units: facts?.id ? [unit] : [] }, () => this.showRegion(unit, cell, { expands: true }));
        this.region = facts && [unit, cell];
        if (!facts) return [element("h3", {}, "No data"), quiet("The scene has no valid pixel here.")];
        return regionPanel(this, unit, facts, cell);
      };
    });
  }

  showFeature(id, { moves = true, expands = false } = {}) {
    const feature = this.scene.featuresById.get(id);
    return this.tell(async () => {
      const [facts, near] = await Promise.all([this.scene.feature(id), this.showsGraph && this.scene.around({ label: "Feature", id })]);
      return () => {
        const [left, top, right, bottom] = feature.box;
        if (!expands) this.graph.clear();
        if (near) this.graph.add(near);
        this.graph.focus = nodeKey("Feature", id);
        this.graph.pin = { x: (left + right) / 2, y: this.scene.stretch[1] > 0 ? top : bottom, name: featureName(feature) };
        if (moves) {
          byId("show-features").checked = false;
          this.view.showBox(feature.box);
        }
        this.single(feature, () => this.showFeature(id, { moves: false }));
        return featurePanel(this, feature, facts);
      };
    });
  }

  showKind(kind) {
    byId("feature-kind").value = kind;
    byId("show-features").checked = true;
    return this.tell(async () => () => {
      this.graph.clear();
      this.single({}, null);
      return kind && kindPanel(this, kind);
    });
  }

  // A node of the graph that is shown. Its neighbours join it.
  async showNode(node) {
    if (node.label === "Feature" && this.scene.featuresById.has(node.id)) return this.showFeature(node.id, { moves: false, expands: true });
    const isLatest = this.claim();
    const { unit, properties, ...shape } = await this.scene.node(node);
    if (!isLatest()) return undefined;
    if (unit) return this.showRegion(unit, null, { expands: true });
    return this.tell(async () => {
      const near = await this.scene.around(node);
      return () => {
        this.graph.add(near);
        Object.assign(this.graph, { focus: nodeKey(node.label, node.id), pin: null });
        this.single(shape, null);
        return [
          element("h3", { id: "picked-node" }, nodeKey(node.label, node.id)),
          quiet([node.name && words(node.name), node.area_m2 ? this.scene.area(node.area_m2) : node.length_m && this.scene.length(node.length_m)].filter(Boolean).join(" · ")),
          neighbourList(this, this.graph.focus),
          properties && [element("h4", {}, "Properties"), propertyList(this.scene, properties, node.label === "Patch" ? undefined : new Map())],
        ];
      };
    });
  }

  // Draws a subgraph in place of the one that is shown, and closes in on it.
  openGraph(subgraph) {
    this.graph.clear();
    this.graph.add(subgraph);
    if (this.graph.nodes.size) this.view.showBox(this.graph.box());
    return this.redraw();
  }
}
