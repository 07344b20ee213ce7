// Draws the map. Outlines are found for each pixel of the screen, so the cost of a frame does
// not grow with the number of regions.

const CLOSEST_ZOOM = 48;
const NO_VALUE = "#c9ced4";

// A colour as one element of a Uint32Array over ImageData.
function pixel(hex, alpha = 255) {
  const bytes = [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
  return new Uint32Array(new Uint8Array([...bytes, alpha]).buffer)[0];
}

function makeCanvas(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height });
}

function rampPixels(stops) {
  const channels = new Uint8Array(new Uint32Array(stops.map((stop) => pixel(stop))).buffer);
  const bytes = Uint8Array.from({ length: 1024 }, (_, i) => {
    const along = ((i >> 2) / 256) * (stops.length - 1);
    const below = 4 * Math.floor(along) + (i & 3);
    return Math.round(channels[below] + (channels[below + 4] - channels[below]) * (along % 1));
  });
  return new Uint32Array(bytes.buffer);
}

function unitColours(scene, column) {
  if (column.codes) {
    const palette = [NO_VALUE, ...column.colours].map((colour) => pixel(colour));
    return column.stored.map((code, unit) => (unit ? palette[code] : 0));
  }
  const [ramp, none, [low, high]] = [rampPixels(scene.ramp), pixel(NO_VALUE), column.range];
  return column.stored.map((_, unit) => {
    const share = Math.max(0, Math.min(1, (column.at(unit) - low) / (high - low)));
    return unit ? (ramp[Math.round(255 * share)] ?? none) : 0;
  });
}

class MapView {
  swipe = 0.5;
  boundaries = false;
  roads = false;
  basemap = null;
  // For each unit, a number that changes where a feature ends; or null.
  features = null;
  // The marks of changed ground; or null.
  change = null;
  selected = 0;
  marker = null;

  constructor(canvas, scene, onDraw) {
    Object.assign(this, { canvas, scene, onDraw });
    this.sides = [0, 1].map(() => ({ source: null, picture: makeCanvas(scene.width, scene.height) }));
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  // What is left of the handle and right of it: each a photo, or the name of a column.
  show(sources) {
    for (const [i, side] of this.sides.entries()) {
      if (side.source !== sources[i]) this.paint(side.picture.getContext("2d"), (side.source = sources[i]));
    }
    this.redraw();
  }

  paint(context, source) {
    const { units, width, height, columns } = this.scene;
    const isPhoto = source instanceof Image;
    const colours = unitColours(this.scene, columns.get(isPhoto ? "cover" : source));
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < units.length; i++) pixels[i] = colours[units[i]];
    context.putImageData(image, 0, 0);
    // A photo takes the place of the colours, and so is clear where there is no data.
    context.globalCompositeOperation = "source-in";
    if (isPhoto) context.drawImage(source, 0, 0);
  }

  resize() {
    const whole = !(this.zoom > this.wholeZoom * 1.001);
    this.width = Math.max(this.canvas.clientWidth, 1);
    this.height = Math.max(this.canvas.clientHeight, 1);
    this.density = Math.min(devicePixelRatio, 2);
    const [width, height] = [this.width, this.height].map((side) => Math.ceil(side * this.density));
    Object.assign(this.canvas, { width, height });
    this.lines = makeCanvas(width, height);
    this.lineImage = new ImageData(width, height);
    this.shownUnits = new Uint32Array(width * height);
    this.wholeZoom = this.zoomToFit(this.scene.width, this.scene.height);
    if (whole) this.showAll();
    this.redraw();
  }

  zoomToFit(width, height) {
    return Math.min(this.width / width, this.height / (height * Math.abs(this.scene.stretch[1])));
  }

  showAll() {
    this.moveTo(this.scene.width / 2, this.scene.height / 2, this.wholeZoom);
  }

  showBox(top, left, bottom, right) {
    const zoom = Math.min(0.7 * this.zoomToFit(right - left, bottom - top), 14);
    this.moveTo((left + right) / 2, (top + bottom) / 2, Math.max(zoom, this.wholeZoom));
  }

  moveTo(x, y, zoom) {
    this.zoom = this.allowedZoom(zoom);
    this.x = Math.max(0, Math.min(this.scene.width, x));
    this.y = Math.max(0, Math.min(this.scene.height, y));
    this.redraw();
  }

  allowedZoom(zoom) {
    return Math.max(this.wholeZoom / 2, Math.min(Math.max(CLOSEST_ZOOM, this.wholeZoom), zoom));
  }

  panBy(dx, dy) {
    this.moveTo(...this.cellAt(this.width / 2 - dx, this.height / 2 - dy), this.zoom);
  }

  zoomBy(factor, px = this.width / 2, py = this.height / 2) {
    const zoom = this.allowedZoom(this.zoom * factor);
    const [x, y] = this.cellAt(px, py);
    const kept = this.zoom / zoom;
    this.moveTo(x + (this.x - x) * kept, y + (this.y - y) * kept, zoom);
  }

  // The position in the raster of a point on the screen.
  cellAt(px, py) {
    const [across, down] = this.scene.stretch;
    return [this.x + (px - this.width / 2) / (this.zoom * across), this.y + (py - this.height / 2) / (this.zoom * down)];
  }

  unitAt(x, y) {
    const { units, width, height } = this.scene;
    return x >= 0 && y >= 0 && x < width && y < height ? units[Math.floor(y) * width + Math.floor(x)] : 0;
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    const context = this.canvas.getContext("2d");
    const { width, height } = this.canvas;
    const [across, down] = this.scene.stretch.map((side) => side * this.zoom * this.density);
    const place = new DOMMatrix([across, 0, 0, down, (this.width * this.density) / 2, (this.height * this.density) / 2]);
    place.translateSelf(-this.x, -this.y);

    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.scale(this.density, this.density);
    context.imageSmoothingEnabled = true;
    this.basemap?.draw(context, this);
    context.imageSmoothingEnabled = Math.abs(across) < 1.5;
    const split = Math.round(this.swipe * width);
    for (const [{ picture }, left, right] of [[this.sides[0], 0, split], [this.sides[1], split, width]]) {
      context.save();
      context.resetTransform();
      context.beginPath();
      context.rect(left, 0, right - left, height);
      context.clip();
      context.setTransform(place);
      context.drawImage(picture, 0, 0);
      context.restore();
    }
    context.resetTransform();
    if (this.boundaries || this.features || this.change || this.selected || this.scene.outlined) this.drawOutlines(context, split);
    if (this.roads) this.drawRoads(context, place);
    if (this.marker) this.drawMarker(context, place.transformPoint(this.marker));
    this.onDraw();
  }

  drawOutlines(context, split) {
    const { scene, features, selected, boundaries, density, shownUnits } = this;
    const { units, outlined } = scene;
    const { width, height, data } = this.lineImage;
    const pixels = new Uint32Array(data.buffer).fill(0);
    const cells = (length, axis, size) =>
      Int32Array.from({ length }, (_, i) => {
        const cell = Math.floor(this.cellAt((i + 0.5) / density, (i + 0.5) / density)[axis]);
        return cell >= 0 && cell < size ? cell : -1;
      });
    const [columns, rows] = [cells(width, 0, scene.width), cells(height, 1, scene.height)];
    // From afar nearly every pixel is a boundary, so the lines fade.
    const alpha = Math.min(170, 30 + 28 * this.zoom * density);
    const inks = this.sides.map(({ source }) => pixel(source instanceof Image ? "#ffffff" : "#10151b", alpha));
    const bold = { feature: [], picked: [] };

    const mark = (a, b, x, at) => {
      if (a === selected && a) bold.picked.push(at);
      else if (b === selected && b) bold.picked.push(at);
      else if (outlined && outlined[a] !== outlined[b]) bold.feature.push(at);
      else if (features && features[a] !== features[b]) bold.feature.push(at);
      else if (boundaries) pixels[at] = inks[x < split ? 0 : 1];
    };
    for (let y = 0; y < height; y++) {
      const start = rows[y] * scene.width;
      for (let x = 0; x < width; x++) {
        const at = y * width + x;
        const unit = (shownUnits[at] = start < 0 || columns[x] < 0 ? 0 : units[start + columns[x]]);
        if (x && unit !== shownUnits[at - 1]) mark(unit, shownUnits[at - 1], x, at);
        if (y && unit !== shownUnits[at - width]) mark(unit, shownUnits[at - width], x, at);
      }
    }
    this.change?.draw(pixels, shownUnits, width, density, this.zoom);
    const stamp = (places, reach, colour) => {
      for (const at of places) {
        const x = at % width;
        const [left, right] = [Math.max(-reach, -x), Math.min(reach, width - x)];
        for (let dy = -reach; dy < reach; dy++) {
          for (let dx = left; dx < right; dx++) pixels[at + dy * width + dx] = colour;
        }
      }
    };
    const reach = Math.round(density);
    if (this.zoom > 2.5) stamp(bold.feature, reach + 1, pixel("#10151b", 150));
    stamp(bold.feature, this.zoom > 2.5 ? reach : 1, pixel("#ffd21f"));
    stamp(bold.picked, 2 * reach, pixel("#10151b"));
    stamp(bold.picked, reach, pixel("#ffffff"));
    this.lines.getContext("2d").putImageData(this.lineImage, 0, 0);
    context.drawImage(this.lines, 0, 0);
  }

  drawRoads(context, { a, d, e, f }) {
    const { width, height } = this.canvas;
    context.beginPath();
    for (const line of this.scene.roads) {
      let [lastX, lastY, joined] = [(line[0] / 4) * a + e, (line[1] / 4) * d + f, false];
      for (let i = 2; i < line.length; i += 2) {
        const [x, y] = [(line[i] / 4) * a + e, (line[i + 1] / 4) * d + f];
        const shows = Math.max(x, lastX) > 0 && Math.min(x, lastX) < width && Math.max(y, lastY) > 0 && Math.min(y, lastY) < height;
        if (shows && !joined) context.moveTo(lastX, lastY);
        if (shows) context.lineTo(x, y);
        [lastX, lastY, joined] = [x, y, shows];
      }
    }
    const thickness = Math.min(2.2, 0.7 + this.zoom / 5);
    context.lineJoin = "round";
    for (const [colour, extra] of [["#10151b", 1.6], ["#ffffff", 0]]) {
      Object.assign(context, { strokeStyle: colour, lineWidth: (thickness + extra) * this.density });
      context.stroke();
    }
  }

  drawMarker(context, { x, y }) {
    context.beginPath();
    context.arc(x, y, 3.5 * this.density, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#10151b", strokeStyle: "#ffffff", lineWidth: 1.5 * this.density });
    context.fill();
    context.stroke();
  }
}
