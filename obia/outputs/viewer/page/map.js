// The map: OpenLayers, over tiles that are painted when they come into view.

const TILE = 256;
const CLOSEST_ZOOM = 48;
const TILES_KEPT = 160;

class PaintedTiles extends ol.ImageTile {
  repaint() {
    this.setKey(String(Number(this.getKey()) + 1));
  }
}

class MapView {
  swipe = 0.5;
  density = devicePixelRatio > 1.25 ? 2 : 1;
  // What is left of the handle and right of it: `colours` by unit, or a `picture` with any `fills`.
  // A picture that may be replaced has an `edition`.
  sides = [];
  boundaries = false;
  // Over both sides, in order: each has `draw(sheet)`, `lines` or `owners`.
  marks = [];

  constructor(scene, { pageScrolls }) {
    this.scene = scene;
    this.extent = this.extentOf([0, 0, scene.width, scene.height]);
    const [left, bottom, right, top] = this.extent;
    const levels = Math.max(0, Math.ceil(Math.log2(Math.max(right - left, top - bottom) / TILE)));
    const resolutions = Array.from({ length: levels + 7 }, (_, z) => 2 ** (levels - z));
    // A base map is drawn as far as the projection reaches.
    const [reach, metersPerUnit] = [4 * TILE * resolutions[0], (scene.columnMetres ?? 1) * scene.step];
    const extent = [left - reach, bottom - reach, right + reach, top + reach];
    const projection = new ol.Projection({ code: "scene", units: "m", extent, metersPerUnit, getPointResolution: (resolution) => resolution });
    this.grid = new ol.TileGrid({ extent: this.extent, origin: [left, top], resolutions, tileSize: TILE });
    this.fetched = new Map();

    const layer = (paint) => {
      const loader = (...tile) => paint(tile.slice(0, 3));
      const source = new PaintedTiles({ loader, projection, tileGrid: this.grid, wrapX: false, transition: 0 });
      return new ol.TileLayer({ source, cacheSize: TILES_KEPT });
    };
    this.sideLayers = [0, 1].map((side) => layer((tile) => this.paintSide(this.sides[side], tile)));
    this.markLayer = layer((tile) => this.paintMarks(tile));
    this.sideLayers.forEach((one, side) => this.clip(one, side));
    this.view = new ol.View({
      projection,
      extent: this.extent,
      constrainOnlyCenter: true,
      enableRotation: false,
      center: [(left + right) / 2, (bottom + top) / 2],
      resolution: resolutions[0],
      maxResolution: 2 * resolutions[0],
      minResolution: 1 / CLOSEST_ZOOM,
    });
    const zooms = ({ originalEvent }) => !pageScrolls() || originalEvent.ctrlKey || originalEvent.metaKey;
    this.map = new ol.Map({
      target: byId("map"),
      view: this.view,
      layers: [...this.sideLayers, this.markLayer],
      controls: [],
      moveTolerance: 4,
      interactions: [
        new ol.DragPan(),
        new ol.PinchZoom(),
        new ol.DoubleClickZoom(),
        new ol.KeyboardPan({ pixelDelta: 60 }),
        new ol.KeyboardZoom(),
        new ol.MouseWheelZoom({ condition: zooms }),
      ],
    });
    if (scene.basemap) this.addBasemap(projection);
    this.view.on("change:resolution", () => this.drawScaleBar());
    this.map.on("change:size", () => this.showsAll && this.showAll());
    this.view.on("change", () => this.view.getInteracting() && (this.showsAll = false));
    this.showAll();
    this.drawScaleBar();
  }

  // OpenLayers has y upwards, and a scene's pixels may be oblong or mirrored.
  toMap(x, y) {
    return [x * this.scene.stretch[0], -y * this.scene.stretch[1]];
  }

  toCell([x, y]) {
    return [x / this.scene.stretch[0], -y / this.scene.stretch[1]];
  }

  extentOf([left, top, right, bottom]) {
    const [[x0, y0], [x1, y1]] = [this.toMap(left, top), this.toMap(right, bottom)];
    return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
  }

  addBasemap(projection) {
    const toEarth = (place) => ol.fromLonLat(lonLat(this.scene, ...this.toCell(place)));
    const toScene = (place) => this.toMap(...cellOf(this.scene, ...ol.toLonLat(place)));
    ol.addCoordinateTransforms(projection, "EPSG:3857", toEarth, toScene);
    ol.addCoordinateTransforms(projection, "EPSG:4326", (place) => ol.toLonLat(toEarth(place)), (place) => toScene(ol.fromLonLat(place)));
    this.basemap = new ol.TileLayer({ source: new ol.XYZ({ url: this.scene.basemap, maxZoom: 19 }) });
    this.map.getLayers().insertAt(0, this.basemap);
  }

  clip(layer, side) {
    layer.on("prerender", (event) => {
      const [width, height] = this.map.getSize();
      const [left, right] = side ? [this.swipe * width, width] : [0, this.swipe * width];
      event.context.save();
      event.context.beginPath();
      for (const corner of [[left, 0], [right, 0], [right, height], [left, height]]) event.context.lineTo(...ol.getRenderPixel(event, corner));
      event.context.clip();
    });
    layer.on("postrender", (event) => event.context.restore());
  }

  show(sides, boundaries) {
    sides.forEach((side, i) => {
      const old = this.sides[i];
      if (["picture", "edition", "colours", "fills"].some((part) => side[part] !== old?.[part]) || boundaries !== this.boundaries) this.sideLayers[i].getSource().repaint();
    });
    Object.assign(this, { sides, boundaries });
  }

  mark(marks) {
    this.marks = marks;
    this.markLayer.getSource().repaint();
    this.markLayer.setVisible(marks.length > 0);
  }

  patchOf(tile, margin = 0) {
    const [left, , , top] = this.grid.getTileCoordExtent(tile);
    const step = this.grid.getResolution(tile[0]) / this.density;
    const [[x, y], [dx, dy]] = [this.toCell([left - margin * step, top + margin * step]), this.toCell([step, -step])];
    return { x, y, dx, dy, size: TILE * this.density + 2 * margin };
  }

  // The layers share what they fetch, and keep the latest for the next repaint.
  fetch(key, make) {
    const found = this.fetched.get(key) ?? make().catch((error) => (this.fetched.delete(key), Promise.reject(error)));
    this.fetched.delete(key);
    this.fetched.set(key, found);
    if (this.fetched.size > (2 * TILES_KEPT) / this.density) this.fetched.delete(this.fetched.keys().next().value);
    return found;
  }

  async sheetOf(tile) {
    const margin = 4 * this.density;
    const patch = this.patchOf(tile, margin);
    return new Sheet(patch, await this.fetch(`units ${tile}`, () => this.scene.units(patch)), margin, this.density);
  }

  async paintSide(side, tile) {
    if (!side) return makeCanvas(1);
    const { picture, edition, colours, fills } = side;
    const [sheet, photo] = await Promise.all([
      this.sheetOf(tile),
      !colours && this.fetch(`picture ${picture} ${edition} ${tile}`, () => this.scene.picture(picture, this.patchOf(tile))),
    ]);
    if (colours) sheet.flood(colours);
    else for (let at = 0; at < sheet.units.length; at++) sheet.pixels[at] = sheet.units[at] ? 0xffffffff : 0;
    const canvas = sheet.canvas();
    const context = canvas.getContext("2d");
    // A photo takes the place of the colours, and so is clear where there is no data.
    context.globalCompositeOperation = "source-in";
    if (photo) context.drawImage(photo, 0, 0);
    context.globalCompositeOperation = "source-over";
    if (this.boundaries || fills) {
      sheet.pixels.fill(0);
      if (fills) sheet.flood(fills);
      if (this.boundaries) sheet.boundaries(photo ? "#ffffff" : DARK);
      context.drawImage(sheet.canvas(), 0, 0);
    }
    return canvas;
  }

  async paintMarks(tile) {
    const [marks, sheet] = [this.marks, await this.sheetOf(tile)];
    for (const mark of marks) {
      mark.draw?.(sheet);
      if (mark.owners) sheet.outline(mark);
    }
    const canvas = sheet.canvas();
    for (const mark of marks) if (mark.lines) drawLines(canvas, this.patchOf(tile), mark, this.density);
    return canvas;
  }

  showAll() {
    this.view.fit(this.extent);
    this.showsAll = true;
  }

  showBox(box) {
    const [width, height] = this.map.getSize();
    const padding = [height, width, height, width].map((side) => 0.15 * side);
    const whole = this.view.getResolutionForExtent(this.extent);
    this.view.fit(this.extentOf(box), { padding, minResolution: Math.min(1 / 12, whole) });
    this.showsAll = false;
    if (this.view.getResolution() >= whole) this.showAll();
  }

  // Whether some of a box is in view.
  sees(box) {
    const [own, seen] = [this.extentOf(box), this.view.calculateExtent()];
    return own[0] <= seen[2] && own[2] >= seen[0] && own[1] <= seen[3] && own[3] >= seen[1];
  }

  // Closes in on a cell, which stays where it is, until a length in cells takes this many pixels.
  enlarge(cell, length, pixels) {
    const resolution = Math.max(length / pixels, 1 / 24);
    if (resolution > this.view.getResolution() / 2) return;
    const duration = matchMedia("(prefers-reduced-motion)").matches ? 0 : 300;
    this.view.animate({ resolution, anchor: this.toMap(...cell), duration });
    this.showsAll = false;
  }

  zoomBy(factor) {
    this.view.adjustResolution(1 / factor);
    this.showsAll = false;
  }

  slide(share) {
    this.swipe = share;
    this.map.render();
  }

  drawScaleBar() {
    const { columnMetres, step } = this.scene;
    const perPixel = (columnMetres ?? 1) * step * this.view.getResolution();
    const power = 10 ** Math.floor(Math.log10(120 * perPixel));
    const length = power * ([5, 2].find((digit) => digit * power <= 120 * perPixel) ?? 1);
    const [size, unit] = !columnMetres ? [1, "px"] : length >= 1000 ? [1000, "km"] : [1, "m"];
    byId("scale").textContent = `${shown(length / size)} ${unit}`;
    byId("scale").style.width = `${length / perPixel}px`;
  }

  // Resolves once every tile in view is drawn.
  settled() {
    return new Promise((resolve) => {
      this.map.once("rendercomplete", () => resolve());
      this.map.render();
    });
  }
}
