// Finding features: the list of a kind, and one of them by itself.

const FEATURES_AT_ONCE = 100;

const featureName = ({ kind, id }) => `${capital(words(kind))} ${id}`;
const featuresOf = (scene, kind) => scene.features.filter((feature) => feature.kind === kind);

// For each unit, the id of the feature that it is in.
function ownersOf(scene, features) {
  const owners = new Uint32Array(scene.count);
  for (const { id, units } of features) for (const unit of units) owners[unit] = id;
  return owners;
}

function kindPanel(viewer, kind) {
  const { scene } = viewer;
  const all = featuresOf(scene, kind);
  const [list, search] = [element("div", { id: "feature-list" }), element("input", { type: "search", placeholder: "Find by id", ariaLabel: "Find by id" })];
  const show = (count) => {
    const found = all.filter(({ id }) => String(id).startsWith(search.value.trim()));
    const row = (feature) => [button(featureName(feature), () => viewer.showFeature(feature.id), { className: "link" }), scene.area(feature.area, all[0].area)];
    const more = found.length > count && button(`Show more of the ${shown(found.length)}`, () => show(count + 5 * FEATURES_AT_ONCE), { className: "chip" });
    fill(list, listing("", found.slice(0, count).map(row)), more, !found.length && quiet("None has that id."));
  };
  search.oninput = () => show(FEATURES_AT_ONCE);
  show(FEATURES_AT_ONCE);
  return [element("h3", {}, lineSwatch(scene.kinds.get(kind)), capital(words(kind))), quiet(`${counted(all.length, "feature")}, largest first`), all.length > 12 && search, list];
}

function featurePanel(viewer, feature, { decisions, features = [], properties }) {
  const { scene, hooks, graph } = viewer;
  const all = featuresOf(scene, feature.kind);
  const rank = all.indexOf(feature);
  const step = (text, other) => button(text, () => viewer.showFeature(other.id), { className: "chip", disabled: !other });
  const nodes = [...graph.nodes.values()];
  const roles = [...graph.roles].map(([role, colour]) => [[lineSwatch(colour, "dot"), role], counted(nodes.filter((node) => node.role === role).length, "node")]);
  return [
    element("h3", { id: "picked-feature" }, lineSwatch(feature.colour), featureName(feature)),
    quiet(`${scene.area(feature.area)} · number ${shown(rank + 1)} of ${shown(all.length)} by size`),
    element("p", { className: "wholes" }, step("‹ Larger", all[rank - 1]), step("Smaller ›", all[rank + 1]), button("All", () => viewer.showKind(feature.kind), { className: "chip" })),
    featureLinks(viewer, features),
    roles.length > 0 && element("div", { id: "roles" }, listing("Roles in its subgraph", roles)),
    element("h4", {}, "Why"),
    element("div", { id: "why" }, reasons(scene, decisions[0], hooks)),
    properties && foldedLazily("More properties", () => propertyList(scene, properties)),
    element("code", {}, `obia explain OUT --feature ${feature.id}`),
  ];
}
