// The key to the map's colours and lines.

const MOST_CLASSES = 200;
const LINE_COLOURS = ["#ffe14d", "#ff8ad8", "#6df2ff", "#b4ff6a", "#ffb070"];

const keyItem = (sample, text) => element("span", {}, sample, text);

// Of one column, or of several that have the same classes. A raster layer has no `stored` values.
function legendOf(scene, columns) {
  const [{ name, names, colours, range }] = columns;
  if (names) {
    const occurring = columns.map(({ stored }) => stored && new Set(stored));
    const item = (text, i) => occurring.some((codes) => codes?.has(i + 1) ?? true) && keyItem(swatch(colours[i]), words(text));
    return names.slice(0, MOST_CLASSES).map(item);
  }
  const ramp = element("span", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${scene.ramp})`;
  const unit = scene.glossary.get(name)?.unit;
  return element("span", { className: "scale-key" }, element("b", {}, name), shown(range[0]), ramp, shown(range[1]), unit && ` ${unit}`);
}

function lineLook(scene, label) {
  if (label === "Road") return { title: "Roads", colour: "#ffffff" };
  return { title: label, colour: LINE_COLOURS[scene.lineLabels.filter((one) => one !== "Road").indexOf(label) % LINE_COLOURS.length] };
}
