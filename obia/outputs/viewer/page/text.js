// Making elements and writing numbers. All text enters the page as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

const fill = (parent, ...children) => parent.replaceChildren(...present(children));
const words = (name) => String(name).replaceAll("_", " ");
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const quiet = (...children) => element("p", { className: "quiet" }, ...children);
const button = (text, onclick, properties) => element("button", { type: "button", onclick, ...properties }, text);
const option = (value, text) => element("option", { value }, text);
const counted = (count, one, many = `${one}s`) => `${shown(count)} ${count === 1 ? one : many}`;
const isKnown = (value) => value !== undefined && value !== null && !Number.isNaN(value);

// A line may break after these, where a long name would otherwise break anywhere.
const breakable = (name) => String(name).split(/(?<=[_/.])(?=\D)/).flatMap((part) => [part, element("wbr")]);

function swatch(colour) {
  const box = element("i", { className: "swatch" });
  box.style.background = colour;
  return box;
}

function lineSwatch(colour, className = "line") {
  const line = element("i", { className });
  line.style.setProperty("--ink", colour);
  return line;
}

function shown(value, digits = 3) {
  if (!isKnown(value)) return "none";
  if (typeof value !== "number") return String(value);
  const isWhole = Number.isInteger(value) || Math.abs(value) >= 10 ** digits;
  return value.toLocaleString("en", isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

function listing(title, pairs) {
  if (!pairs.length) return [];
  const cells = pairs.map(([name, value, title = ""]) => [element("dt", { title }, name), element("dd", {}, value)]);
  return [title && element("h4", {}, title), element("dl", {}, cells)];
}
