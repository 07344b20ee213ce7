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

// Of one column, or of several that have the same classes.
function legendOf(scene, names) {
  const [name] = names;
  const column = scene.columns.get(name);
  if (column.codes) {
    const present = names.map((each) => new Set(scene.columns.get(each).stored));
    const item = (text, i) => present.some((codes) => codes.has(i + 1)) && element("span", {}, swatch(column.colours[i]), words(text));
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

function reasons(scene, value, scheme, title) {
  const name = value(`${scheme}_rule`);
  const rule = scene.rules.get(name);
  if (!name) return [element("h4", {}, title), element("p", {}, `No ${words(scheme)} rule matched here.`)];
  if (name === scene.corrected) {
    return [element("h4", {}, title), element("p", {}, `A person corrected the ${words(scheme)} here, which outranks the rules.`)];
  }
  const [score, rival] = [value(`${scheme}_score`), value(`${scheme}_runner_up`)];
  const verdict = [score === undefined ? "." : `, score ${shown(score)} of 100.`];
  if (rival && rival !== "unknown") {
    verdict.push(value(`${scheme}_ambiguous`) === "true" ? ` A close call against ${words(rival)}.` : ` Runner-up: ${words(rival)}.`);
  }
  const reads = rule?.reads ?? [];
  const measured = reads.filter((read) => scene.columns.has(read) && !read.startsWith(scheme));
  const estimates = reads.filter((read) => read[0] === "$" && Object.hasOwn(scene.estimates, read.slice(1)));
  return [
    element("h4", {}, title),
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

  const named = (scheme) => [swatch(colour(scheme)), words(value(scheme))];
  const leading = scene.status ? ["change_kind", "cover_before", "cover"] : ["cover"];
  const others = scene.schemes.filter((scheme) => !leading.includes(scheme) && value(scheme) !== "unknown");
  const facts = others.map((scheme) => [words(scheme), named(scheme)]);
  for (const name of new Set(["confidence", colouredBy])) {
    if (scene.columns.has(name) && !scene.schemes.includes(name)) facts.push([name, shown(value(name))]);
  }
  const features = [...scene.features].filter(([, ids]) => ids[unit]);
  const everything = [...scene.columns.keys()].map((name) => [name, shown(value(name))]);
  const target = id ?? place.option;
  return [
    element("h3", { id: "picked-class" }, named(leading[0])),
    quiet(id && [element("span", { id: "picked-region" }, `Region ${id}`), ` · ${size}`, element("br")], place.text),
    ...(scene.status
      ? [
          listing("", [
            ["status", STATUSES[scene.status[unit]]],
            ["cover before", named("cover_before")],
            ["cover after", named("cover")],
            ...(scene.columns.has("change_score") ? [["change score", shown(value("change_score"))]] : []),
          ]),
          reasons(scene, value, "change_kind", "Why"),
          element("details", {}, element("summary", {}, "Why this cover after"), reasons(scene, value, "cover", "").flat()),
        ]
      : [reasons(scene, value, "cover", "Why")]),
    listing("Also", facts),
    listing("Part of", features.map(([kind, ids]) => [words(kind), id ? `feature ${ids[unit]}` : ""])),
    id && element("details", {}, element("summary", {}, "More properties"), listing("", everything)),
    target && element("code", {}, `obia explain OUT ${target}`),
  ].flat(2).filter(Boolean);
}
