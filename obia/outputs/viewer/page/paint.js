// Paints one tile. Outlines are found from the unit under each pixel, so the cost of a tile does
// not grow with the number of regions.

const NO_VALUE = "#c9ced4";
const DARK = "#10151b";

// A colour as one element of a Uint32Array over ImageData.
function pixel(hex, alpha = 255) {
  const bytes = [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
  return new Uint32Array(new Uint8Array([...bytes, alpha]).buffer)[0];
}

function makeCanvas(size) {
  return Object.assign(document.createElement("canvas"), { width: size, height: size });
}

function rampPixel(stops, share, alpha) {
  const along = Math.max(0, Math.min(0.9999, share)) * (stops.length - 1);
  const [low, high] = [0, 1].map((next) => new Uint8Array(new Uint32Array([pixel(stops[Math.floor(along) + next], alpha)]).buffer));
  return new Uint32Array(low.map((byte, i) => Math.round(byte + (high[i] - byte) * (along % 1))).buffer)[0];
}

// By unit. Those with no value get `none`.
function unitColours(scene, column, alpha = 255, none = pixel(NO_VALUE)) {
  const ramp = Array.from({ length: 256 }, (_, i) => rampPixel(scene.ramp, i / 255, alpha));
  const [low, high] = column.range ?? [];
  const colourOf = remembering((code) => {
    if (!code) return none;
    if (column.codes) return pixel(column.colours[code - 1], alpha);
    return ramp[Math.round(255 * Math.max(0, Math.min(1, (column.decode(code) - low) / (high - low))))];
  });
  return column.stored.map((code, unit) => (unit ? colourOf(code) : 0));
}

// A tile with a margin, so that lines go on across its sides.
class Sheet {
  constructor(patch, units, margin, density) {
    const image = new ImageData(patch.size, patch.size);
    Object.assign(this, { patch, units, margin, density, image, size: patch.size, pixels: new Uint32Array(image.data.buffer) });
    // Screen pixels to a cell.
    this.zoom = 1 / Math.abs(patch.dx * density);
  }

  // Pairs of neighbouring pixels whose units differ.
  get edges() {
    if (this.pairs) return this.pairs;
    const { units, size } = this;
    this.pairs = [];
    for (let at = 1; at < units.length; at++) {
      if (at % size && units[at] !== units[at - 1]) this.pairs.push(at, at - 1);
      if (at >= size && units[at] !== units[at - size]) this.pairs.push(at, at - size);
    }
    return this.pairs;
  }

  flood(colours) {
    const { units, pixels } = this;
    for (let at = 0; at < units.length; at++) if (colours[units[at]]) pixels[at] = colours[units[at]];
  }

  boundaries(colour) {
    // From afar nearly every pixel is a boundary, so the lines fade.
    const [ink, { edges, pixels }] = [pixel(colour, Math.min(170, 30 + 28 * this.zoom * this.density)), this];
    for (let i = 0; i < edges.length; i += 2) pixels[edges[i]] = ink;
  }

  // Outlines where `owners`, a number for each unit, changes. An `inner` one keeps to its own
  // side, so that two kinds which meet both show.
  outline({ owners, colour, inner, bold }) {
    const { edges, units, pixels, size, density, zoom } = this;
    const places = [];
    for (let i = 0; i < edges.length; i += 2) {
      const [a, b] = [owners[units[edges[i]]], owners[units[edges[i + 1]]]];
      if (a === b) continue;
      if (a) places.push(edges[i]);
      if (b) places.push(edges[i + 1]);
    }
    const stamp = (reach, ink, isAllowed) => {
      for (const at of places) {
        const [x, owner] = [at % size, owners[units[at]]];
        for (let dy = -reach; dy <= reach; dy++) {
          for (let dx = Math.max(-reach, -x); dx <= Math.min(reach, size - 1 - x); dx++) {
            const to = at + dy * size + dx;
            if (to >= 0 && to < pixels.length && isAllowed(owners[units[to]] === owner, to)) pixels[to] = ink;
          }
        }
      }
    };
    const reach = 2 * density - 1;
    if (bold || zoom >= 0.7) stamp(bold ? reach + density : density, pixel(DARK, bold ? 255 : 190), (isOwn, to) => (bold ? true : !isOwn && !(inner && pixels[to])));
    stamp(reach, pixel(colour), (isOwn) => isOwn || bold);
  }

  // The pixels, without the margin.
  canvas() {
    const canvas = makeCanvas(this.size - 2 * this.margin);
    canvas.getContext("2d").putImageData(this.image, -this.margin, -this.margin);
    return canvas;
  }
}

function drawLines(canvas, { x, y, dx, dy, size }, { lines, colour, bold }, density) {
  const context = canvas.getContext("2d");
  const [across, down] = [[x, dx], [y, dy]].map(([start, step]) => [start - 8 * step, start + (size + 8) * step].sort((a, b) => a - b));
  const thickness = (bold ? 3 : Math.min(2.2, 1.1 + 0.2 / Math.abs(dx * density))) * density;
  context.beginPath();
  for (const { points, box } of lines) {
    if (box[2] < across[0] || box[0] > across[1] || box[3] < down[0] || box[1] > down[1]) continue;
    const [startX, startY] = [(points[0] - x) / dx, (points[1] - y) / dy];
    context.moveTo(startX + (points.length === 2 ? thickness : 0), startY);
    if (points.length === 2) context.arc(startX, startY, thickness, 0, 2 * Math.PI);
    for (let i = 2; i < points.length; i += 2) context.lineTo((points[i] - x) / dx, (points[i + 1] - y) / dy);
  }
  for (const [strokeStyle, extra] of [[DARK, 1.4], [colour, 0]]) {
    Object.assign(context, { strokeStyle, lineWidth: thickness + extra * density, lineJoin: "round", lineCap: "round" });
    context.stroke();
  }
}
