// Nodes and edges, drawn over the image where they lie.

const EDGE_DASHES = { TOUCHES: undefined, PART_OF: [2, 5] };
const [MOST_NAMED, MOST_REPEATED] = [40, 10];

const nodeKey = (label, id) => `${label} ${id}`;

class GraphView {
  nodes = new Map();
  edges = new Map();
  roles = new Map();
  focus = null;
  leftOut = 0;

  constructor(view) {
    this.view = view;
    this.sources = { edges: new ol.VectorSource(), nodes: new ol.VectorSource(), names: new ol.VectorSource() };
    this.layers = {
      edges: new ol.VectorLayer({ source: this.sources.edges }),
      nodes: new ol.VectorLayer({ source: this.sources.nodes }),
      names: new ol.VectorLayer({ source: this.sources.names, declutter: true }),
    };
    for (const layer of Object.values(this.layers)) view.map.addLayer(layer);
  }

  clear() {
    for (const held of [this.nodes, this.edges, this.roles]) held.clear();
    Object.assign(this, { focus: null, pin: null, leftOut: 0 });
  }

  // Nodes that are there already keep their roles.
  add({ nodes, edges, leftOut = 0 }) {
    const { roleColours } = this.view.scene;
    for (const node of nodes.filter(({ x }) => isKnown(x))) {
      const key = nodeKey(node.label, node.id);
      this.nodes.set(key, { ...node, role: node.role ?? this.nodes.get(key)?.role });
      if (node.role && !this.roles.has(node.role)) this.roles.set(node.role, roleColours[this.roles.size % roleColours.length]);
    }
    for (const edge of edges) {
      const ends = edge.ends.map((end) => nodeKey(...end));
      if (ends.every((end) => this.nodes.has(end))) this.edges.set(`${edge.type} ${ends}`, { ...edge, ends });
    }
    this.leftOut += leftOut;
  }

  box() {
    const [xs, ys] = ["x", "y"].map((axis) => [...this.nodes.values()].map((node) => node[axis]));
    return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  }

  // The median length of the edges, in cells.
  spacing() {
    const length = ({ ends }) => Math.hypot(...["x", "y"].map((axis) => this.nodes.get(ends[0])[axis] - this.nodes.get(ends[1])[axis]));
    const lengths = [...this.edges.values()].map(length).sort((a, b) => a - b);
    return lengths[lengths.length >> 1] ?? Infinity;
  }

  nodeAt(place) {
    const [layerFilter, hitTolerance] = [(layer) => layer === this.layers.nodes, 3];
    return this.view.map.forEachFeatureAtPixel(place, (feature) => feature.get("node"), { layerFilter, hitTolerance });
  }

  // The nodes that share an edge with this one, the longest edge first.
  beside(key) {
    const own = [...this.edges.values()].filter(({ ends }) => ends.includes(key));
    const pairs = own.map((edge) => ({ edge, node: this.nodes.get(edge.ends.find((end) => end !== key)) }));
    return pairs.sort((a, b) => (b.edge.metres ?? 0) - (a.edge.metres ?? 0));
  }

  // `pin` is a place to mark, perhaps with a name.
  draw() {
    const isSparse = this.nodes.size <= MOST_NAMED;
    const stroke = (color, width, lineDash) => new ol.Stroke({ color, width, lineDash });
    const shape = (geometry, style, node) => {
      const feature = new ol.Feature({ geometry, node });
      feature.setStyle(style);
      return feature;
    };
    const place = ({ x, y }) => this.view.toMap(x, y);
    const named = (at, text, font, zIndex = 0, aside = {}) => {
      const look = { text, font: `${font} system-ui, sans-serif`, offsetY: -17, fill: new ol.Fill({ color: "#fff" }), stroke: stroke(DARK, 3.5), ...aside };
      return shape(new ol.Point(place(at)), new ol.Style({ text: new ol.Text(look), zIndex }));
    };
    const edgeStyle = remembering((type) => {
      const dashes = Object.hasOwn(EDGE_DASHES, type) ? EDGE_DASHES[type] : [7, 5];
      return [[DARK, isSparse ? 3.4 : 2.2], ["#fff", isSparse ? 1.6 : 0.9]].map((look, zIndex) => new ol.Style({ stroke: stroke(...look, dashes), zIndex }));
    });
    const nodeStyle = remembering((look) => {
      const [color, corners, isFocus] = JSON.parse(look);
      const radius = (isSparse ? 6.5 : 4) + (corners ? 2 : 0) + (isFocus ? 2.5 : 0);
      const mark = (extra, paint) => {
        const options = { radius: radius + extra, points: corners, ...paint };
        return new ol.Style({ image: corners ? new ol.RegularShape(options) : new ol.Circle(options), zIndex: Number(isFocus) });
      };
      return [mark(2, { fill: new ol.Fill({ color: DARK }) }), mark(0, { fill: new ol.Fill({ color }), stroke: stroke("#fff", isSparse ? 1.6 : 1) })];
    });

    const [drawn, names] = [{ edges: [], nodes: [], names: [] }, new Set()];
    for (const { type, ends } of this.edges.values()) drawn.edges.push(shape(new ol.LineString(ends.map((end) => place(this.nodes.get(end)))), edgeStyle(type)));
    for (const [key, node] of this.nodes) {
      const corners = { Region: 0, Patch: 6, Feature: 4 }[node.label] ?? 3;
      const look = JSON.stringify([this.roles.get(node.role) ?? node.colour ?? "#d9dde1", corners, key === this.focus]);
      drawn.nodes.push(shape(new ol.Point(place(node)), nodeStyle(look), node));
      const name = node.role ?? (node.label === "Region" ? node.name : `${node.name ?? node.label} ${node.id}`);
      // In a crowd, each name is written once.
      const isTold = this.nodes.size > MOST_REPEATED && names.has(name);
      if (isSparse && !isTold && !(this.pin?.name && key === this.focus)) drawn.names.push(named(node, words(name), "12px"));
      names.add(name);
    }
    if (this.pin?.name) drawn.names.unshift(named(this.pin, this.pin.name, "bold 15px", 1, { textAlign: "right", offsetX: -6 }));
    else if (this.pin && !this.nodes.size) drawn.nodes.push(shape(new ol.Point(place(this.pin)), new ol.Style({ image: new ol.Circle({ radius: 3.5, fill: new ol.Fill({ color: DARK }), stroke: stroke("#fff", 1.5) }) })));
    for (const [name, source] of Object.entries(this.sources)) {
      source.clear(true);
      source.addFeatures(drawn[name]);
    }
  }

  legend() {
    const types = new Set([...this.edges.values()].map(({ type }) => type));
    return [
      [...this.roles].map(([role, colour]) => keyItem(lineSwatch(colour, "dot"), `role: ${words(role)}`)),
      [...types].map((type) => keyItem(lineSwatch("#fff", `line edge ${type === "TOUCHES" ? "" : type === "PART_OF" ? "dotted" : "dashed"}`), type)),
      this.leftOut > 0 && keyItem(null, `${counted(this.leftOut, "more node")} not drawn`),
    ];
  }
}
