// The legend, and what a click says. All text enters the page as text nodes, never as markup.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

const words = (name) => name.replaceAll("_", " ");
const quiet = (...children) => element("p", { className: "quiet" }, ...children);

function swatch(colour) {
  const box = element("i", { className: "swatch" });
  box.style.background = colour;
  return box;
}

function shown(value) {
  if (value === undefined || Number.isNaN(value)) return "none";
  if (typeof value !== "number") return String(value);
  return value.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(value) ? 12 : 3 });
}

function listing(title, pairs) {
  if (!pairs.length) return [];
  const cells = pairs.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return [title && element("h4", {}, title), element("dl", {}, cells)];
}

function legendOf(scene, name) {
  const column = scene.columns.get(name);
  if (column.codes) {
    const present = new Set(column.stored);
    const item = (text, i) => present.has(i + 1) && element("span", {}, swatch(column.colours[i]), words(text));
    return column.names.slice(0, 200).map(item).filter(Boolean);
  }
  const ramp = element("span", { className: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${scene.ramp})`;
  const [low, high] = column.range.map((end) => element("span", {}, shown(end)));
  return [element("b", {}, name), low, ramp, high];
}

// A link to the rule's Cypher, where the page has it.
function ruleLink(name) {
  const entry = [...document.querySelectorAll("[data-rule]")].find((rule) => rule.dataset.rule === name);
  if (!entry) return name;
  const onclick = (event) => {
    event.preventDefault();
    entry.open = entry.parentElement.open = true;
    entry.scrollIntoView({ block: "center" });
  };
  return element("a", { href: "#rules", onclick }, name);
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

function reasons(scene, value) {
  const name = value("cover_rule");
  const rule = scene.rules.get(name);
  if (!name) return [element("h4", {}, "Why"), element("p", {}, "No cover rule matched here.")];
  if (name === scene.corrected) {
    return [element("h4", {}, "Why"), element("p", {}, "A person corrected the cover here, which outranks the rules.")];
  }
  const [score, rival] = [value("cover_score"), value("cover_runner_up")];
  const verdict = [score === undefined ? "." : `, score ${shown(score)} of 100.`];
  if (rival && rival !== "unknown") {
    verdict.push(value("cover_ambiguous") === "true" ? ` A close call against ${words(rival)}.` : ` Runner-up: ${words(rival)}.`);
  }
  const reads = rule?.reads ?? [];
  const measured = reads.filter((read) => scene.columns.has(read) && !read.startsWith("cover"));
  const estimates = reads.filter((read) => read[0] === "$" && Object.hasOwn(scene.estimates, read.slice(1)));
  return [
    element("h4", {}, "Why"),
    element("p", {}, rule?.purpose),
    quiet("Rule ", ruleLink(name), verdict),
    listing("What the rule read", measured.map((read) => [read, shown(value(read))])),
    listing("Its thresholds", [
      ...Object.entries(rule?.parameters ?? {}).map(([key, setting]) => [key, shown(setting)]),
      ...estimates.map((read) => [`${read.slice(1)} (from the scene)`, shown(scene.estimates[read.slice(1)])]),
    ]),
  ];
}

function explanation(scene, unit, x, y, colouredBy) {
  if (!unit) return [element("h3", {}, "No data"), quiet("The scene has no valid pixel here.")];
  const value = (name) => scene.columns.get(name)?.at(unit);
  const colour = (name) => scene.columns.get(name).colours[scene.columns.get(name).stored[unit] - 1];
  const place = placeOf(scene, x, y);
  const id = scene.ids?.[unit];
  const size = scene.columnMetres ? `${shown(value("area_m2") / 1e4)} ha` : `${shown(value("pixels"))} px`;

  const others = scene.schemes.filter((scheme) => scheme !== "cover" && value(scheme) !== "unknown");
  const facts = others.map((scheme) => [words(scheme), [swatch(colour(scheme)), words(value(scheme))]]);
  for (const name of new Set(["confidence", colouredBy])) {
    if (scene.columns.has(name) && !scene.schemes.includes(name)) facts.push([name, shown(value(name))]);
  }
  const features = [...scene.features].filter(([, ids]) => ids[unit]);
  const everything = [...scene.columns.keys()].map((name) => [name, shown(value(name))]);
  const target = id ?? place.option;
  return [
    element("h3", { id: "picked-class" }, swatch(colour("cover")), words(value("cover"))),
    quiet(id && [element("span", { id: "picked-region" }, `Region ${id}`), ` · ${size}`, element("br")], place.text),
    reasons(scene, value),
    listing("Also", facts),
    listing("Part of", features.map(([kind, ids]) => [words(kind), id ? `feature ${ids[unit]}` : ""])),
    id && element("details", {}, element("summary", {}, "More properties"), listing("", everything)),
    target && element("code", {}, `obia explain OUT ${target}`),
  ].flat(2).filter(Boolean);
}
