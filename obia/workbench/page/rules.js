// The Rules tab: change a limit or a rule's text, see which ground would change, then keep or discard it.

const MOST_MOVES = 8;

// As it is typed after --set.
const settingText = (value) => (Array.isArray(value) ? `[${value.map((item) => JSON.stringify(item)).join(", ")}]` : String(value));

class RulesTab {
  // The change that is being previewed, in the form that the server takes.
  edit = null;
  // A rule that the project does not have yet.
  draft = null;

  constructor(bench) {
    this.bench = bench;
    const [vocabulary, preview] = [() => bench.scene.vocabulary, () => this.preview(this.typed())];
    this.editor = new Editor(byId("rule-editor"), byId("rule-error"), { label: "The rule's text", vocabulary, onRun: preview, onChange: () => this.onTyping() });
    byId("rule-search").oninput = () => this.fillMenu() || this.show(byId("rule").value);
    byId("rule").onchange = ({ target }) => this.show(target.value);
    byId("preview").onclick = preview;
    byId("remove-rule").onclick = () => this.preview({ remove: [this.rule.name] });
    byId("discard").onclick = () => this.reset();
    byId("keep").onclick = () => this.keep();
    this.unsaved = new Map();
  }

  get rules() {
    return present([this.draft, this.bench.state.rules]);
  }

  refresh() {
    const name = this.rule?.name ?? this.wanted;
    this.fillMenu();
    this.show(this.rules.some((rule) => rule.name === name) ? name : (this.rules.find((rule) => rule.name === "cover/water") ?? this.rules[0])?.name);
  }

  // Says whether the rule that is shown is still in it.
  fillMenu() {
    const wanted = byId("rule-search").value.trim().toLowerCase();
    const found = this.rules.filter(({ name, settings }) => [name, ...settings.map((one) => one.name)].some((text) => text.toLowerCase().includes(wanted)));
    const folders = new Map([["Yours", []]]);
    for (const rule of found) {
      const folder = rule.isOwn ? "Yours" : rule.name.split("/")[0];
      folders.set(folder, [...(folders.get(folder) ?? []), option(rule.name, rule.name)]);
    }
    fill(byId("rule"), [...folders].map(([label, options]) => options.length > 0 && element("optgroup", { label }, options)));
    const isListed = found.some(({ name }) => name === this.rule?.name);
    if (isListed) byId("rule").value = this.rule.name;
    return isListed || !found.length;
  }

  // What was typed in another rule is there again when that is shown.
  show(name) {
    if (this.rule) this.unsaved.set(this.rule.name, this.typed());
    const rule = (this.rule = this.rules.find((one) => one.name === name));
    const typed = this.unsaved.get(name);
    byId("rule").value = name;
    byId("remove-rule").hidden = !rule?.isOwn || rule === this.draft;
    fill(byId("rule-purpose"), rule?.purpose, element("span", { className: "quiet" }, ` ${!rule ? "This project has no rules." : rule.skipped ? `Skipped: ${rule.skipped}.` : `(${rule.result})`}`));
    const row = ({ name: setting, value, own, remark }) => {
      const input = element("input", { name: setting, defaultValue: settingText(value), autocomplete: "off", oninput: () => this.onTyping() });
      input.value = typed?.parameters[setting] ?? input.defaultValue;
      listenToKeys(input, { Enter: () => this.preview(this.typed()) });
      const notes = [remark, isKnown(own) && settingText(own) !== input.defaultValue && `the text has ${settingText(own)}`];
      return element("label", { className: "setting" }, element("span", {}, element("code", {}, breakable(setting)), element("span", { className: "quiet" }, present(notes).join("; "))), input);
    };
    fill(byId("settings"), (rule?.settings ?? []).map(row));
    this.editor.text = typed?.texts[name] ?? rule?.text ?? "";
    this.onTyping();
  }

  get inputs() {
    return [...byId("settings").querySelectorAll("input")];
  }

  typed() {
    const { rule, editor } = this;
    const changed = this.inputs.filter((input) => input.value.trim() !== input.defaultValue);
    const isEdited = rule && (rule === this.draft || editor.text !== rule.text.replace(/\r\n?/g, "\n"));
    return { parameters: Object.fromEntries(changed.map((input) => [input.name, input.value.trim()])), texts: isEdited ? { [rule.name]: editor.text } : {} };
  }

  // Keep is for what was previewed, so typing on takes the preview away.
  onTyping() {
    const { parameters, texts } = this.typed();
    for (const input of this.inputs) input.classList.toggle("changed", Object.hasOwn(parameters, input.name));
    byId("preview").disabled = !Object.keys({ ...parameters, ...texts }).length;
    if (this.edit) this.discard().then(() => this.bench.query.draw());
  }

  open(name) {
    byId("rule-search").value = "";
    this.bench.showTab("rules");
    this.fillMenu();
    this.show(name);
  }

  ownersOf(setting) {
    return this.rules.filter(({ settings }) => settings.some(({ name }) => name === setting));
  }

  // With a `value`, that is previewed.
  openSetting(name, value) {
    const owners = this.ownersOf(name);
    this.open((owners.find((rule) => !rule.skipped) ?? owners[0]).name);
    const input = this.inputs.find((one) => one.name === name);
    input.value = value ?? input.value;
    input.scrollIntoView({ block: "nearest" });
    input.select();
    this.onTyping();
    return value && this.preview(this.typed());
  }

  start(name, text) {
    const isTaken = this.bench.state.rules.some((rule) => rule.name === name);
    this.draft = { name, text, isOwn: true, settings: [], purpose: "", result: isTaken ? "it would replace your rule of this name" : "not kept yet" };
    this.rule = null;
    this.unsaved.delete(name);
    this.open(name);
    return this.preview(this.typed());
  }

  async preview(edit) {
    const { bench, editor } = this;
    if (!edit.remove && byId("preview").disabled) return;
    editor.showError(null);
    await this.discard();
    const typed = JSON.stringify(this.typed());
    let effect;
    try {
      effect = await bench.work.run("The preview", (job) => bench.whenFresh(() => bench.scene.call("preview", { edit }, job)), { yields: true });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!error.isReplaced) editor.showError(error.message, error.message.includes(`${this.rule.name}.cypher, line`) ? error.line : null);
      return bench.query.draw();
    }
    if (typed !== JSON.stringify(this.typed())) return;
    this.edit = edit;
    const { differences, dropped, skipped } = effect;
    const others = dropped.filter((name) => !edit.remove?.includes(name));
    fill(
      byId("differences"),
      element("b", {}, differences.length ? "This would change" : "No ground would change."),
      differences.length > 0 && !differences.some(({ isMapped }) => isMapped) && element("p", {}, "Every class and feature would stay as it is."),
      others.length > 0 && element("p", {}, `It would replace ${others.join(", ")}.`),
      Object.entries(skipped).map(([name, why]) => element("p", {}, `${name} would be skipped: ${why}.`)),
      differences.map((one, i) => this.differenceRow(one, i === 0)),
    );
    byId("effect").hidden = false;
    byId("rules").scrollTop = 0;
    if (bench.viewer.mode === "map") byId("colour-by").value = IMAGE;
    await this.draw(differences[0]);
    if (NARROW.matches) await bench.viewer.clear().then(() => bench.viewer.reveal());
  }

  differenceRow(difference, checked) {
    const { scene } = this.bench;
    const { subject, moves, counts } = difference;
    const total = moves.reduce((sum, move) => sum + move.area_m2, 0);
    const cell = (text) => element("td", { className: "number" }, text);
    const row = ({ before, after, regions, area_m2: area }) =>
      element("tr", {}, element("td", {}, before && `${words(before)} → `, words(after)), cell(scene.area(area, total)), cell(counted(regions, "region")));
    const radio = element("input", { type: "radio", name: "difference", checked, onchange: () => this.draw(difference) });
    return [
      element("label", {}, radio, ` ${subject}: ${scene.area(total)}`, counts && element("span", { className: "quiet" }, ` (${shown(counts[0])} → ${shown(counts[1])})`)),
      element("table", {}, moves.slice(0, MOST_MOVES).map(row)),
      moves.length > MOST_MOVES && quiet(`and ${counted(moves.length - MOST_MOVES, "smaller move")}`),
    ];
  }

  async draw(difference) {
    const column = difference && (await unpackColumn(difference.column));
    const laid = column && { title: `${difference.subject} would become:`, owners: column.stored.map((code) => Number(code > 0)), column };
    if (this.edit) await this.bench.viewer.overlay(laid);
  }

  async discard() {
    if (!this.edit) return;
    this.edit = null;
    byId("effect").hidden = true;
    await this.bench.viewer.overlay(null);
  }

  // Forgets what was typed in this rule.
  async reset() {
    const { name } = this.rule;
    await this.discard();
    this.unsaved.delete(name);
    this.rule = this.draft = null;
    this.fillMenu();
    this.show(this.rules.some((rule) => rule.name === name) ? name : this.rules[0]?.name);
    await this.bench.query.draw();
  }

  keep() {
    const [edit, { name }] = [this.edit, this.rule];
    return this.bench.change("The change", "keep", { edit }, () => {
      // The rule is shown as the project now has it.
      this.unsaved.delete(name);
      [this.rule, this.draft, this.wanted] = [null, null, name];
      return "The change is kept.";
    });
  }
}
