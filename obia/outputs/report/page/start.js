// Joins the controls to the map.

const byId = (id) => document.getElementById(id);

function drawScaleBar(view) {
  const { columnMetres, step } = view.scene;
  const perPixel = ((columnMetres ?? 1) * step) / view.zoom;
  const power = 10 ** Math.floor(Math.log10(120 * perPixel));
  const length = power * ([5, 2].find((digit) => digit * power <= 120 * perPixel) ?? 1);
  const [size, unit] = !columnMetres ? [1, "px"] : length >= 1000 ? [1000, "km"] : [1, "m"];
  byId("scale").textContent = `${shown(length / size)} ${unit}`;
  byId("scale").style.width = `${length / perPixel}px`;
}

// A number for each unit that differs wherever one of the features does.
function featureMarks(scene, kind) {
  const marks = new Int32Array(scene.count);
  for (const [name, ids] of scene.features) {
    if (kind && name !== kind) continue;
    for (let unit = 1; unit < marks.length; unit++) marks[unit] = Math.imul(marks[unit], 1000003) + ids[unit];
  }
  return marks;
}

function fillMenus(scene) {
  const option = (name, text) => element("option", { value: name }, text);
  const varies = ({ stored }) => stored.some((code, unit) => unit && code !== stored[1]);
  const names = [...scene.columns.values()]
    .filter((column) => ["cover", scene.colourBy].includes(column.name) || varies(column))
    .map((column) => column.name);
  const schemes = names.filter((name) => scene.schemes.includes(name));
  const rest = names.filter((name) => !schemes.includes(name)).sort();
  byId("colour-by").append(
    element("optgroup", { label: "Classes" }, schemes.map((name) => option(name, words(name)))),
    element("optgroup", { label: "Properties" }, rest.map((name) => option(name, name))),
  );
  byId("colour-by").value = scene.columns.has(scene.colourBy) ? scene.colourBy : "cover";
  byId("feature-kind").append(option("", "all kinds"), ...[...scene.features.keys()].map((kind) => option(kind, words(kind))));
  byId("show-features").disabled = byId("feature-kind").disabled = !scene.features.size;
  byId("show-roads").disabled = !scene.roads;
  byId("show-basemap").parentElement.hidden = !scene.basemap;
}

async function start() {
  const scene = await unpackScene(JSON.parse(byId("map-data").textContent));
  const view = new MapView(byId("map"), scene, () => drawScaleBar(view));
  const basemap = scene.basemap && new BaseMap(scene, () => view.redraw());
  const marks = scene.status && new ChangeMarks(scene);
  // Each way to compare remembers whether change is marked on it.
  const marked = { dates: true, covers: false, map: false };
  let mode = scene.compare;
  fillMenus(scene);

  const explain = () => {
    if (!view.marker) return;
    const { x, y } = view.marker;
    byId("panel").replaceChildren(...explanation(scene, view.unitAt(x, y), x, y, byId("colour-by").value));
  };
  const recolour = () => {
    const { sides, labels } = comparison(scene, mode, byId("colour-by").value);
    const columns = sides.filter((side) => typeof side === "string");
    view.show(sides);
    view.change = marked[mode] ? marks : null;
    const kinds = view.change && !columns.includes("change_kind") ? marks.legend() : [];
    byId("legend").replaceChildren(...(columns.length ? legendOf(scene, columns) : []), ...kinds);
    if (marks) {
      byId("compare").value = mode;
      byId("show-change").checked = marked[mode];
      [byId("left-side").textContent, byId("right-side").textContent] = labels;
    }
    explain();
  };
  const toggle = () => {
    view.boundaries = byId("show-boundaries").checked;
    view.roads = scene.roads && byId("show-roads").checked;
    view.features = byId("show-features").checked ? featureMarks(scene, byId("feature-kind").value) : null;
    view.basemap = byId("show-basemap").checked ? basemap : null;
    view.redraw();
  };
  const showKind = (kind) => {
    byId("feature-kind").value = kind;
    byId("show-features").checked = true;
    toggle();
  };
  const compare = (chosen) => {
    mode = chosen;
    recolour();
  };

  byId("colour-by").onchange = () => compare("map");
  byId("feature-kind").onchange = (event) => showKind(event.target.value);
  for (const box of byId("viewer").querySelectorAll("input")) box.onchange = toggle;
  if (marks) {
    byId("compare").onchange = (event) => compare(event.target.value);
    byId("show-change").onchange = (event) => {
      marked[mode] = event.target.checked;
      recolour();
    };
  }
  byId("zoom-in").onclick = () => view.zoomBy(2);
  byId("zoom-out").onclick = () => view.zoomBy(0.5);
  byId("zoom-all").onclick = () => view.showAll();
  for (const button of document.querySelectorAll("button[data-box]")) {
    button.onclick = () => {
      showKind(button.dataset.kind);
      view.showBox(...button.dataset.box.split(",").map((edge) => edge / scene.step));
      byId("viewer").scrollIntoView({ block: "nearest" });
    };
  }
  listenToSwipe(view, byId("swipe"));
  listenToMap(view, (px, py) => {
    const [x, y] = view.cellAt(px, py);
    view.marker = { x, y };
    view.selected = scene.ids ? view.unitAt(x, y) : 0;
    view.redraw();
    explain();
  });
  recolour();
  toggle();
  byId("viewer").dataset.ready = "true";
}

start().catch((error) => {
  byId("panel").replaceChildren(element("h3", {}, "The map cannot be shown"), quiet(`It needs a browser from 2023 or later. (${error})`));
  throw error;
});
