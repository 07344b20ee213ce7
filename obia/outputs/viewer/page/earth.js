// Between the raster's cells and the Earth.

function lonLat({ lattice, width, height }, x, y) {
  const last = lattice.size - 1;
  const [u, v] = [(x / width) * last, (y / height) * last];
  const [i, j] = [u, v].map((t) => Math.max(0, Math.min(last - 1, Math.floor(t))));
  const mix = (a, b, t) => a + (b - a) * t;
  return [lattice.lon, lattice.lat].map((degrees) => {
    const along = (row) => mix(degrees[row * lattice.size + i], degrees[row * lattice.size + i + 1], u - i);
    return mix(along(j), along(j + 1), v - j);
  });
}

// The inverse of lonLat, by Newton's method.
function cellOf(scene, lon, lat) {
  let [x, y] = [scene.width / 2, scene.height / 2];
  for (let turn = 0; turn < 4; turn++) {
    const [here, right, down] = [lonLat(scene, x, y), lonLat(scene, x + 1, y), lonLat(scene, x, y + 1)];
    const [a, c, b, d] = [right, down].flatMap((point) => [point[0] - here[0], point[1] - here[1]]);
    const [east, north] = [((lon - here[0] + 540) % 360) - 180, lat - here[1]];
    [x, y] = [x + (d * east - b * north) / (a * d - b * c), y + (a * north - c * east) / (a * d - b * c)];
  }
  return [x, y];
}

function placeOf(scene, x, y) {
  if (!scene.lattice) {
    const [row, column] = [y, x].map((cell, axis) => scene.origin[axis] + Math.floor(cell) * scene.step);
    return { text: `row ${row}, column ${column}` };
  }
  // The middle of the scene's pixel that this cell shows.
  const [east, lat] = lonLat(scene, ...[x, y].map((cell) => Math.floor(cell) + 0.5 / scene.step));
  const lon = ((east + 540) % 360) - 180;
  const text = `${Math.abs(lat).toFixed(4)}°${lat < 0 ? "S" : "N"}, ${Math.abs(lon).toFixed(4)}°${lon < 0 ? "W" : "E"}`;
  return { text, option: `--at=${lon.toFixed(6)},${lat.toFixed(6)}` };
}
