// What the map of a change project has besides. A unit's status is its value in change.tif.

const STATUSES = ["not seen", "unchanged", "changed"];
const CHANGED = STATUSES.indexOf("changed");

// The outline of changed ground, in the colour of its kind, and the hatching of what was not seen.
class ChangeMarks {
  constructor(scene) {
    const { stored, names, colours } = scene.columns.get("change_kind");
    // For each unit: the code of its kind if it changed, -1 if it is hidden, and else 0.
    this.codes = Int32Array.from(stored, (code, unit) => {
      if (scene.status[unit] === CHANGED) return code;
      return names[code - 1] === "not_seen" ? -1 : 0;
    });
    const isDark = (hex) => [0.3, 0.59, 0.11].reduce((sum, share, i) => sum + share * parseInt(hex.substr(1 + 2 * i, 2), 16), 0) < 90;
    this.inks = [0, ...colours.map((colour) => pixel(colour))];
    this.rims = [0, ...colours.map((colour) => (isDark(colour) ? pixel("#ffffff", 210) : pixel("#10151b", 180)))];
    Object.assign(this, { names, colours });
  }

  // Lines lie outside the changed ground, and so hide none of it, unless two kinds meet.
  // `units` has the unit under each pixel of the screen.
  draw(pixels, units, width, density, zoom) {
    const { codes, inks, rims } = this;
    const [thickness, gap] = [Math.round(density * (zoom > 2.5 ? 2 : 1)), Math.round(7 * density)];
    const hatching = [pixel("#ffffff", 120), pixel("#10151b", 120)];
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
    const present = new Set(this.codes);
    const item = (name, i) => present.has(i + 1) && element("span", {}, swatch(this.colours[i]), words(name));
    const hatched = swatch("repeating-linear-gradient(135deg, #fff 0 2px, #70757d 2px 4px)");
    return [...this.names.slice(0, 200).map(item), present.has(-1) && element("span", {}, hatched, "not seen")].filter(Boolean);
  }
}

// Each way to compare: what is left of the handle and right of it, as a photo or a column's name.
function comparison(scene, mode, colouredBy) {
  const [before, after] = scene.dates;
  if (mode === "dates") return { sides: scene.photos, labels: [before, after] };
  if (mode === "covers") return { sides: ["cover_before", "cover"], labels: [before, after] };
  const isEarlier = colouredBy === "cover_before" || colouredBy.startsWith("before_");
  return { sides: [scene.photos.at(isEarlier ? 0 : -1), colouredBy], labels: [isEarlier ? before : after, words(colouredBy)] };
}
