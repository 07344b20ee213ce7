// What the panel says of a region or a feature. Decisions have the form of `Explanation.to_dict`.

const [MOST_FOR, MOST_AGAINST] = [5, 2];
const MOST_NEIGHBOURS = 30;
const UNIT_SIGNS = { m2: "m²", share: "", points: "", "": "" };
const TERMS = [
  ["Score", "How strongly the deciding rule claimed this region, out of 100. Where evidence is weighed, it is the class's probability among its rivals."],
  ["Confidence", "The chance that the cover is right, from 0 to 1."],
  ["Log odds", "What a test adds to the class's lead over its runner-up. Each 0.7 doubles the odds. A test that the runner-up fails adds to the lead."],
];

// The unit and meaning of the value that a condition tests, if that is a plain property.
function subjectOf(scene, condition) {
  const name = condition.match(/^(?:NOT )?(?:\w+\.)?([A-Za-z]\w*)(?:$| (?:[<>=]|I[SN]\b))/)?.[1] ?? "";
  const known = condition.includes(`.${name}`) ? scene.glossary.get(name) : undefined;
  return { ...known, unit: known?.unit || (name.match(/_(m2?)$/)?.[1] ?? "") };
}

function withUnit(scene, value, { unit = "", isId }, digits) {
  if (typeof value !== "number" || !isKnown(value)) return Array.isArray(value) ? value.join(", ") : shown(value);
  if (isId) return `no. ${value}`;
  // Without a scale, map units are no metres.
  const sign = !scene.columnMetres && /^m2?$/.test(unit) ? "" : (UNIT_SIGNS[unit] ?? unit);
  return `${shown(value, digits)}${sign && "\xa0"}${sign}`;
}

// One test: its pass mark and meaning, and under those its value beside its limit.
function testRow(scene, check, hooks, depth = check.depth ?? 0) {
  const { condition, held, value, threshold, part, of_class: owner, setting } = check;
  const subject = owner ? { unit: check.unit } : subjectOf(scene, condition);
  const isSimple = owner || !/ (AND|OR) /.test(condition);
  const meaning = check.reason && (owner || check.name || !isKnown(value)) ? check.reason : isSimple && subject.meaning;
  const sign = condition.match(/ (<=|>=|<>|<|>|=|IN) /)?.[1];
  const ranged = (one, span, sort) => (span ?? [one]).map((end) => withUnit(scene, end, sort, 4)).join(" to ");
  const isMeasured = isKnown(value) && typeof value !== "boolean" && (typeof value === "number" || value !== threshold);
  const [mark, said] = held === true ? ["✓", "passed"] : held === false ? ["✗", "failed"] : ["–", "no pass or fail"];
  const weight = isKnown(part) ? part : isKnown(check.support) && isKnown(held) ? (held ? check.support : -check.oppose) : null;
  // A limit's own remark may start with the unit, which the value has already.
  const remark = check.note || (!owner && isMeasured && !check.name && check.reason?.split("; ").filter((said) => said !== subject.unit).join("; "));
  const row = element(
    "li",
    { className: `test ${said.split(" ")[0]}` },
    element("span", { className: "mark", title: said, role: "img", ariaLabel: said }, mark),
    element(
      "div",
      {},
      (meaning || owner) && element("div", { className: "meaning" }, owner && element("b", {}, `${capital(words(owner))}: `), owner ? `${check.reason || check.name}?` : capital(meaning)),
      (!owner || isMeasured) && element("span", { className: "condition" }, breakable(owner ? condition.split(" ")[0] : condition), " "),
      isMeasured && element("span", { className: "pair" }, element("b", { className: "value" }, ranged(value, check.span, subject)),
        isKnown(threshold) && sign && [", needs ", element("span", { className: "limit" }, `${{ "<=": "≤", ">=": "≥", "<>": "≠", IN: "one of" }[sign] ?? sign}\xa0${ranged(threshold, check.threshold_span, { isId: subject.isId })}`)]),
      remark && element("span", { className: "quiet" }, ` (${remark})`),
      !check.parts?.length && hooks.settingLinks?.(setting ? [setting] : Array.from(condition.matchAll(/\$(\w+)/g), (match) => match[1])),
    ),
    typeof weight === "number" && element("span", { className: "part", title: owner ? "Log odds" : "Weight" }, `${weight < 0 ? "−" : "+"}${owner ? Math.abs(weight).toFixed(2) : shown(Math.abs(weight))}`),
  );
  row.style.marginLeft = `${depth * 14}px`;
  return [row, (check.parts ?? []).map((one) => testRow(scene, one, hooks, depth + 1))];
}

// The cues that a rule read, each over its own conditions.
function inputRows(scene, inputs, hooks) {
  return inputs.filter(({ result }) => result === true).map(({ subject, purpose, checks }) => [
    testRow(scene, { condition: subject, reason: purpose, held: true }, hooks),
    checks.map((check) => testRow(scene, check, hooks, 1)),
  ]);
}

function verdictOf({ score, lead, runner_up: rival, overrides, ambiguous }) {
  const said = [isKnown(score) ? `, score ${shown(score)} of 100. ` : ". "];
  if (overrides) return [...said, "It overrides earlier rules, so it has no rival."];
  if (isKnown(lead)) said.push(`It leads ${rival ? `the runner-up, ${words(rival)},` : "even odds"} by ${lead.toFixed(2)} in log odds. `);
  else if (rival) said.push(`Runner-up: ${words(rival)}. `);
  return [...said, ambiguous && element("b", {}, "A close call.")];
}

function reasons(scene, decision, hooks) {
  const { subject, rule, purpose, checks = [], evidence = [], inputs = [], changes = [] } = decision;
  if (!rule) return element("p", {}, `No ${words(subject)} rule matched here.`);
  if (rule === scene.corrected) return element("p", {}, purpose);
  const tests = evidence.filter(({ condition }) => condition !== "prior").sort((a, b) => Math.abs(b.part) - Math.abs(a.part));
  const list = (title, rows) => present(rows).length > 0 && [title && element("h5", {}, title), element("ul", { className: "tests" }, rows)];
  const rowsOf = (some) => some.map((check) => testRow(scene, check, hooks));
  return [
    element("p", {}, purpose),
    quiet("Rule ", hooks.ruleLink(rule), verdictOf(decision)),
    list("", [rowsOf(checks), isKnown(decision.lead) ? [] : inputRows(scene, inputs, hooks)]),
    list("What speaks most for it", rowsOf(tests.filter(({ part }) => part > 0).slice(0, MOST_FOR))),
    list("And against it", rowsOf(tests.filter(({ part }) => part < 0).slice(0, MOST_AGAINST))),
    changes.length > 0 && hooks.changeLinks?.(changes),
  ];
}

const folded = (title, ...children) => element("details", {}, element("summary", {}, title), ...children);

// Its content is made when it is opened.
function foldedLazily(title, make) {
  const details = folded(title);
  details.addEventListener("toggle", () => details.append(...present([make()])), { once: true });
  return details;
}

function featureLinks(viewer, features) {
  const link = ({ id, kind, role }) =>
    button([lineSwatch(viewer.scene.kinds.get(kind)), featureName({ id, kind }), role && element("span", { className: "quiet" }, ` as ${role}`)], () => viewer.showFeature(id), { className: "chip" });
  const known = features.filter(({ id }) => viewer.scene.featuresById.has(id));
  return known.length > 0 && element("p", { className: "wholes" }, "Part of ", known.map(link));
}

function nodeLink(viewer, node) {
  const text = [swatch(node.colour ?? NO_VALUE), nodeKey(node.label, node.id), node.name && `, ${words(node.name)}`];
  return button(text, () => viewer.showNode(node), { className: "link" });
}

function neighbourList(viewer, key) {
  const pairs = viewer.graph.beside(key);
  const row = ({ node, edge }) => [
    nodeLink(viewer, node),
    `${edge.type === "TOUCHES" ? "" : edge.type} ${isKnown(edge.metres) ? viewer.scene.length(edge.metres) : ""}`,
  ];
  return pairs.length > 0 && element("div", { id: "neighbours" }, listing(counted(pairs.length, "neighbour"), pairs.slice(0, MOST_NEIGHBOURS).map(row)));
}

function propertyList(scene, properties, glossary = scene.glossary) {
  const row = ([name, value]) => [breakable(name), withUnit(scene, value, glossary.get(name) ?? {}, 4), glossary.get(name)?.meaning];
  return listing("", [...properties].filter(([name]) => name !== "wkt" && !glossary.get(name)?.isWorking).map(row));
}

async function regionPanel(viewer, unit, { id, properties, decisions, features }, cell) {
  const { scene, hooks, colouredBy } = viewer;
  const columns = new Map(await Promise.all(scene.schemes.map(async (scheme) => [scheme, await scene.column(scheme)])));
  const named = (scheme) => [swatch(columns.get(scheme).colours[columns.get(scheme).stored[unit] - 1]), words(properties.get(scheme))];
  const leading = scene.status ? ["change_kind", "cover_before", "cover"] : ["cover"];
  const others = scene.schemes.filter((scheme) => !leading.includes(scheme) && properties.get(scheme) !== "unknown");
  const meaning = (name) => scene.glossary.get(name)?.meaning.split(". ")[0];
  const measure = (name) => [words(name), withUnit(scene, properties.get(name), scene.glossary.get(name) ?? {})];
  const measures = [...new Set(["confidence", "change_score", colouredBy])].filter((name) => properties.has(name) && !columns.has(name));
  const decided = new Map(decisions.map((decision) => [decision.subject, decision]));
  const why = (subject, title) => decided.has(subject) && foldedLazily(title, () => reasons(scene, decided.get(subject), hooks));
  const titles = { cover: "Why this cover after", cover_before: "Why this cover before", before_cover: "What the earlier date alone shows" };
  const place = cell && placeOf(scene, ...cell);
  const target = id ?? place?.option;
  return [
    element("h3", { id: "picked-class" }, named(leading[0])),
    quiet(id && [element("span", { id: "picked-region" }, `Region ${id}`), ` · ${scene.area(properties.get("area_m2"))}`, element("br")], place?.text),
    featureLinks(viewer, features),
    listing("", [
      ...(scene.status ? [["status", STATUSES[scene.status[unit]]], ["cover before", named("cover_before")], ["cover after", named("cover")]] : []),
      ...measures.map(measure),
    ]),
    hooks.regionTools?.({ id, cell, properties }),
    element("h4", {}, "Why"),
    element("div", { id: "why" }, reasons(scene, decided.get(leading[0]) ?? { subject: leading[0] }, hooks)),
    Object.entries(titles).map(([subject, title]) => subject !== leading[0] && why(subject, title)),
    others.length > 0 && element("h4", {}, "Its class in other schemes"),
    others.map((scheme) => [listing("", [[words(scheme), named(scheme)]]), element("p", { className: "quiet gloss" }, meaning(scheme)), why(scheme, "Why")]),
    neighbourList(viewer, nodeKey("Region", id)),
    folded("What the numbers mean", TERMS.map(([term, text]) => element("p", {}, element("b", {}, `${term}. `), text))),
    id && foldedLazily("More properties", () => propertyList(scene, properties)),
    target && element("code", {}, `obia explain OUT ${target}`),
  ];
}
