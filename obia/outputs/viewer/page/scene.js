// What the viewer shows. Places are in cells, x across and y down.
//
// A page holds its scene (held.js), or asks a server for it. Either gives:
//   menu, pictures, lineLabels     the names of its columns, rasters and sets of lines
//   column(name), lines(label)     those, when they are wanted
//   units(patch), picture(name, patch)
//                                  the unit or colour under each pixel of a patch: a square of `size`
//                                  pixels from the cell x, y, in steps of dx and dy
//   region(unit), feature(id)      what the panel says
//   node(node)                     the `unit` of a region's node, or another's properties and shape
//   around(node)                   a node's neighbours, or a feature's subgraph; if `hasGraph`

class Scene {
  async open(data) {
    const { width, height, origin, step, parts, stretch, columnMetres, unitsAPixel, lattice } = data;
    const { dates, schemes, corrected, ramp, roleColours, colourBy, compare, count, basemap } = data;
    Object.assign(this, { width, height, origin, step, parts, stretch, columnMetres, unitsAPixel, lattice });
    Object.assign(this, { dates, schemes, corrected, ramp, roleColours, colourBy, compare, count, basemap });
    this.glossary = new Map(Object.entries(data.glossary));
    this.features = await unpackFeatures(data.features, parts);
    this.featuresById = new Map(this.features.map((feature) => [feature.id, feature]));
    this.kinds = new Map(this.features.map(({ kind, colour }) => [kind, colour]));
    this.status = data.status && (await unpackIntegers(data.status, 1));
    return this;
  }

  async unitAt(x, y) {
    return (await this.units({ x: Math.floor(x), y: Math.floor(y), dx: 1, dy: 1, size: 1 }))[0];
  }

  // `beside` is a larger area whose unit it takes, so that a list has only one.
  area(squareMetres, beside = 0) {
    if (!this.columnMetres) return `${shown(Math.round(squareMetres / this.unitsAPixel ** 2))}\xa0px`;
    const most = Math.max(squareMetres, beside);
    const [size, unit] = most >= 1e6 ? [1e6, "km²"] : most >= 1e3 ? [1e4, "ha"] : [1, "m²"];
    return `${shown(squareMetres / size)}\xa0${unit}`;
  }

  length(metres) {
    return this.columnMetres ? `${shown(metres)}\xa0m` : `${shown(metres / this.unitsAPixel)}\xa0px`;
  }
}

// Makes each value once, when it is first wanted.
function remembering(make) {
  const made = new Map();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key);
  };
}
