// A Cypher editor, which marks an error at its line.

const HIGHLIGHTS = cm.HighlightStyle.define([
  { tag: cm.tags.keyword, color: "#7a2fb0", fontWeight: "600" },
  { tag: cm.tags.definition(cm.tags.variableName), color: "#7a2fb0" },
  { tag: cm.tags.standard(cm.tags.variableName), color: "#17609c" },
  { tag: cm.tags.atom, color: "#0a7268" },
  { tag: cm.tags.string, color: "#b0431c" },
  { tag: cm.tags.comment, color: "#66727f" },
]);

class Editor {
  // `errors` is the element that shows them.
  constructor(parent, errors, { label, vocabulary, onRun, onChange }) {
    const run = () => (onRun(), true);
    const keys = [{ key: "Mod-Enter", run }, { key: "Shift-Enter", run }, { key: "Tab", run: cm.acceptCompletion }];
    this.errors = errors;
    this.view = new cm.EditorView({
      parent,
      extensions: [
        cm.keymap.of([...keys, ...cm.closeBracketsKeymap, ...cm.defaultKeymap, ...cm.historyKeymap]),
        cm.lineNumbers(),
        cm.lintGutter(),
        cm.history(),
        cm.closeBrackets(),
        cm.bracketMatching(),
        cm.StreamLanguage.define(cm.cypher),
        cm.syntaxHighlighting(HIGHLIGHTS),
        cm.autocompletion({ override: [(context) => completions(vocabulary(), context)] }),
        cm.EditorView.lineWrapping,
        cm.EditorView.contentAttributes.of({ "aria-label": label }),
        cm.EditorView.updateListener.of(({ docChanged }) => docChanged && onChange?.()),
      ],
    });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  set text(insert) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
    this.showError(null);
  }

  showError(message, number) {
    const { doc } = this.view.state;
    const line = number >= 1 && doc.line(Math.min(number, doc.lines));
    const marks = line ? [{ from: line.from, to: line.to, severity: "error", message }] : [];
    this.view.dispatch(cm.setDiagnostics(this.view.state, marks));
    this.errors.textContent = message ?? "";
  }
}
