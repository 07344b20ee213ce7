// What the map of a change project has besides. A unit's status is its value in change.tif.

const STATUSES = ["not seen", "unchanged", "changed"];
const CHANGED = STATUSES.indexOf("changed");

// The outline of changed ground, in the colour of its kind, and the hatching of what was not seen.
class ChangeMarks {
  constructor(scene, { stored, names, colours }) {
    // For each unit: the code of its kind if it changed, -1 if it is hidden, and else 0.
    this.codes = Int32Array.from(stored, (code, unit) => {
      if (scene.status[unit] === CHANGED) return code;
      return names[code - 1] === "not_seen" ? -1 : 0;
    });
    const isDark = (hex) => [0.3, 0.59, 0.11].reduce((sum, share, i) => sum + share * parseInt(hex.substr(1 + 2 * i, 2), 16), 0) < 90;
    this.inks = [0, ...colours.map((colour) => pixel(colour))];
    this.rims = [0, ...colours.map((colour) => (isDark(colour) ? pixel("#ffffff", 210) : pixel(DARK, 180)))];
    Object.assign(this, { names, colours });
  }

  // Lines lie outside the changed ground, and so hide none of it, unless two kinds meet.
  draw({ pixels, units, size: width, density, zoom }) {
    const { codes, inks, rims } = this;
    const [thickness, gap] = [Math.round(density * (zoom > 2.5 ? 2 : 1)), 8 * density];
    const hatching = [pixel("#ffffff", 120), pixel(DARK, 120)];
    const edges = [];
    for (let y = 0, at = 0; at < units.length; y++) {
      for (let x = 0; x < width; x++, at++) {
        const code = codes[units[at]];
        if (code < 0 && (x + y) % gap < 2) pixels[at] = hatching[(x + y) % gap];
        if (code <= 0) continue;
        const differs = (other) => other >= 0 && other < units.length && codes[units[other]] !== code;
        if ((x && differs(at - 1)) || (x + 1 < width && differs(at + 1)) || differs(at - width) || differs(at + width)) edges.push(at);
      }
    }
    if (zoom < 0.75) {
      // From afar, lines around every speck would make the change look many times its size.
      for (const at of edges) pixels[at] = inks[codes[units[at]]];
      return;
    }
    for (const [palette, reach] of [[rims, thickness + Math.round(density)], [inks, thickness]]) {
      for (const at of edges) {
        const [x, code] = [at % width, codes[units[at]]];
        for (let dy = -reach; dy <= reach; dy++) {
          for (let dx = Math.max(-reach, -x); dx <= Math.min(reach, width - 1 - x); dx++) {
            const to = at + dy * width + dx;
            const other = codes[units[to]];
            if (other <= 0 || (other > code && palette === inks)) pixels[to] = palette[code];
          }
        }
      }
    }
  }

  legend() {
    const occurring = new Set(this.codes);
    const item = (name, i) => occurring.has(i + 1) && keyItem(swatch(this.colours[i]), words(name));
    const hatched = swatch("repeating-linear-gradient(135deg, #fff 0 2px, #70757d 2px 4px)");
    return [this.names.slice(0, MOST_CLASSES).map(item), occurring.has(-1) && keyItem(hatched, "not seen")];
  }
}

// Each way to compare: what is left of the handle and right of it. A side is a `column`, or a
// `picture`: a date's number, or the name of a `layer`.
function comparison(scene, mode, chosen) {
  const [before = "Image", after = "Image"] = scene.dates;
  if (mode === "dates") return { sides: [{ picture: 0 }, { picture: 1 }], labels: [before, after] };
  if (mode === "covers") return { sides: [{ column: "cover_before" }, { column: "cover" }], labels: [before, after] };
  const [, sort, name] = chosen.match(/^(\S+) ?(.*)$/s);
  const isEarlier = !scene.dates.length || name === "cover_before" || name.startsWith("before_");
  const [photo, label] = isEarlier ? [{ picture: 0 }, before] : [{ picture: 1 }, after];
  if (sort === IMAGE) return { sides: [photo, photo], labels: [label, label] };
  return { sides: [photo, sort === "layer" ? { picture: name, layer: name } : { column: name }], labels: [label, capital(words(name))] };
}
