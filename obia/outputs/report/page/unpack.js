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

function decodeNumber(code) {
  if (code < 2) return code ? 0 : NaN;
  const rank = (code - 2) >> 1;
  return (code & 1 ? -1 : 1) * (100 + (rank % 900)) * 10 ** (Math.floor(rank / 900) - 14);
}

async function unpackRaster(packed, width, height) {
  const moves = await unpackIntegers(packed.moves);
  const listed = await unpackIntegers(packed.listed);
  const units = new Uint32Array(width * height);
  for (let i = 0, next = 0; i < units.length; i++) {
    const move = (moves[i >> 2] >> (2 * (i & 3))) & 3;
    units[i] = move === 0 ? units[i - 1] : move === 1 ? units[i - width] : listed[next++];
  }
  return units;
}

async function unpackColumn(column) {
  const stored = await unpackIntegers(column.codes ?? column.integers ?? column.numbers, 1);
  const decode = column.codes
    ? (code) => column.names[code - 1]
    : column.numbers
      ? decodeNumber
      : (value) => value;
  return { ...column, stored, at: (unit) => decode(stored[unit]) };
}

async function unpackRoads(roads) {
  const sizes = await unpackIntegers(roads.sizes);
  const points = await unpackIntegers(roads.points);
  let start = 0;
  return Array.from(sizes, (size) => points.subarray(start, (start += 2 * size)));
}

function unpackPhoto(src) {
  const photo = new Image();
  return new Promise((resolve, reject) => Object.assign(photo, { onload: () => resolve(photo), onerror: reject, src }));
}

async function unpackScene(data) {
  const photos = Promise.all(data.photos.map(unpackPhoto));
  const columns = await Promise.all(data.columns.map(unpackColumn));
  const features = new Map();
  for (const [kind, ids] of data.features) features.set(kind, await unpackIntegers(ids, 1));
  return {
    ...data,
    photos: await photos,
    features,
    count: columns[0].stored.length,
    columns: new Map(columns.map((column) => [column.name, column])),
    rules: new Map(Object.entries(data.rules)),
    units: await unpackRaster(data.units, data.width, data.height),
    ids: data.ids && (await unpackIntegers(data.ids, 1)),
    status: data.status && (await unpackIntegers(data.status, 1)),
    outlined: data.outlined && (await unpackIntegers(data.outlined, 1)),
    roads: data.roads && (await unpackRoads(data.roads)),
  };
}
