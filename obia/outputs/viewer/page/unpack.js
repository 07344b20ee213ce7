// Reads what packing.py wrote. Tables are indexed by unit, and their row 0 stands for no data.

async function unpackIntegers({ width, data }, padding = 0) {
  const text = atob(data);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / width;
  const values = new Uint32Array(count + padding);
  for (let plane = 0; plane < width; plane++) {
    for (let i = 0; i < count; i++) values[i + padding] |= bytes[plane * count + i] << (8 * plane);
  }
  return values;
}

// Each of an object's packed arrays, by name.
async function unpackAll(packed, ...names) {
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await unpackIntegers(packed[name])])));
}

function decodeNumber(code) {
  if (code < 2) return code ? 0 : NaN;
  const rank = (code - 2) >> 1;
  return Number(`${code & 1 ? "-" : ""}${100 + (rank % 900)}e${Math.floor(rank / 900) - 14}`);
}

// Where each of some runs starts, and where the last one ends.
function startsOf(sizes) {
  const starts = new Uint32Array(sizes.length + 1);
  sizes.forEach((size, i) => (starts[i + 1] = starts[i] + size));
  return starts;
}

async function unpackRaster(packed, width, height) {
  const { moves, listed } = await unpackAll(packed, "moves", "listed");
  const units = new Uint32Array(width * height);
  for (let i = 0, next = 0; i < units.length; i++) {
    const move = (moves[i >> 2] >> (2 * (i & 3))) & 3;
    units[i] = move === 0 ? units[i - 1] : move === 1 ? units[i - width] : listed[next++];
  }
  return units;
}

// A stored 0 is no value.
async function unpackColumn(column, padding = 1) {
  const stored = await unpackIntegers(column.codes ?? column.integers ?? column.numbers, padding);
  const decode = column.codes ? (code) => column.names[code - 1] : column.numbers ? decodeNumber : (code) => (code ? code - 1 : NaN);
  return { ...column, stored, decode, at: (unit) => decode(stored[unit]) };
}

// Each line has its points in cells, x and y by turns, and its box.
async function unpackLines(packed, parts) {
  const { sizes, points } = await unpackAll(packed, "sizes", "points");
  const [cells, starts] = [Float32Array.from(points, (value) => value / parts), startsOf(sizes)];
  return Array.from(sizes, (_, i) => {
    const line = cells.subarray(2 * starts[i], 2 * starts[i + 1]);
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    line.forEach((value, at) => {
      box[at % 2] = Math.min(box[at % 2], value);
      box[2 + (at % 2)] = Math.max(box[2 + (at % 2)], value);
    });
    return { points: line, box };
  });
}

// Largest first.
async function unpackFeatures(packed, parts) {
  if (!packed) return [];
  const { ids, areas, order, boxes, sizes, units } = await unpackAll(packed, "ids", "areas", "order", "boxes", "sizes", "units");
  const [kinds, rules, roles] = await Promise.all([packed.kinds, packed.rules, packed.roles].map((one) => one && unpackColumn(one, 0)));
  const starts = startsOf(sizes);
  const features = Array.from(ids, (id, i) => ({
    id,
    kind: kinds.at(i),
    colour: kinds.colours[kinds.stored[i] - 1],
    rule: rules.at(i),
    area: decodeNumber(areas[i]),
    box: Array.from(boxes.subarray(4 * i, 4 * i + 4), (side) => side / parts),
    units: units.subarray(starts[i], starts[i + 1]),
    roleAt: (member) => roles?.at(starts[i] + member),
  }));
  return Array.from(order, (i) => features[i]);
}
