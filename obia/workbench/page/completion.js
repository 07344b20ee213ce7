// Completion from the project's schema.

const KEYWORDS = `MATCH,OPTIONAL MATCH,WHERE,RETURN,WITH,UNWIND,ORDER BY,LIMIT,SKIP,DISTINCT,AS,AND,OR,NOT,IN,IS NULL,IS NOT NULL,\
CASE,WHEN,THEN,ELSE,END,DESC,EXISTS,COUNT,CALL,UNION,STARTS WITH,CONTAINS,true,false,null`.split(",");

const quoted = (name) => (/^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);

function completions({ entries, tags, values, functions, parameters }, context) {
  const text = context.state.doc.toString();
  const before = text.slice(0, context.pos);
  if (/^[^'"\n]*\/\/[^\n]*$/m.test(before.slice(before.lastIndexOf("\n") + 1))) return null;
  const typed = before.match(/\w*$/)[0];
  const lead = before.slice(0, before.length - typed.length);
  const offer = (options) => ({ from: lead.length, options, validFor: /^\w*$/ });
  const described = ({ unit, type, meaning }) => ({ detail: unit || type, info: meaning || undefined });
  const labels = (sort) => entries.filter(({ element: own, property }) => own === sort && !property).map(({ label, meaning }) => ({ label, info: meaning, type: "class" }));
  // With no label known, the properties of regions come first.
  const properties = (named) => {
    const owners = named.flatMap((label) => tags[label] ?? label);
    const own = entries.filter(({ property, label }) => property && (!owners.length || owners.includes(label)));
    const options = own.map((entry) => [entry.property, { label: entry.property, apply: quoted(entry.property), type: "property", boost: entry.working ? -50 : 0, ...described(entry) }]);
    return offer([...new Map(options.reverse()).values()]);
  };
  const labelsIn = (part) => [...part.matchAll(/[:|]\s*(\w+)/g)].map((match) => match[1]);

  const compared = lead.match(/(\w+)\s*(?::|=|<>|IN\s*\[[^\]]*?)\s*['"]$/i)?.[1];
  if (compared) return Object.hasOwn(values, compared) ? offer(values[compared].map((label) => ({ label, apply: label.replace(/['"\\]/g, "\\$&"), type: "enum" }))) : null;
  if (lead.endsWith("$")) {
    const own = [...text.matchAll(/^\s*\/\/\s*param\s+(\w+)\s*=\s*(\S+)/gm)].map((match) => match.slice(1));
    return offer([...own, ...Object.entries(parameters)].map(([label, value]) => ({ label, detail: shown(value), type: "constant" })));
  }
  const variable = lead.match(/\b([A-Za-z_]\w*)\.$/)?.[1];
  if (variable) return properties(labelsIn(text.match(new RegExp(`[(\\[]\\s*${variable}\\s*(:[\\w\\s:|]+)`))?.[1] ?? ""));
  if (/\[\s*\w*\s*:(\w+\|)*$/.test(lead)) return offer(labels("relationship"));
  if (/\(\s*\w*\s*(:\w+)*:$/.test(lead)) return offer([...labels("node"), ...Object.entries(tags).map(([label, own]) => ({ label, detail: own.join(", "), type: "class", boost: -1 }))]);
  const pattern = lead.match(/[([]\s*\w*\s*(:[\w\s:|]+)\{(?:[^{}]*,)?\s*$/)?.[1];
  if (pattern) return properties(labelsIn(pattern));
  if (!typed && !context.explicit) return null;
  const variables = new Set([...text.matchAll(/[([]\s*([A-Za-z_]\w*)\s*[:)\]]|\bAS\s+(\w+)/gi)].map((match) => match[1] ?? match[2]));
  if (variables.has(typed) && !context.explicit) return null;
  return offer([
    ...[...variables].map((label) => ({ label, type: "variable", boost: 2 })),
    ...KEYWORDS.map((label) => ({ label, type: "keyword", boost: 1 })),
    ...functions.map((label) => ({ label, type: "function" })),
  ]);
}

function listSchema({ entries }) {
  const wanted = byId("schema-search").value.trim().toLowerCase();
  const matches = ({ label, property, meaning }) => `${property ?? label} ${meaning}`.toLowerCase().includes(wanted);
  const line = ({ property, unit, meaning }) => element("p", {}, element("code", {}, breakable(property)), element("span", { className: "quiet" }, ` ${unit && `(${unit}) `}${meaning}`));
  const group = (head) => {
    const own = entries.filter((entry) => entry.label === head.label && entry.property && !entry.working && matches(entry));
    const title = [element("code", {}, head.element === "node" ? `(:${head.label})` : `[:${head.label}]`), element("span", { className: "quiet" }, ` ${head.meaning}`)];
    return (own.length > 0 || matches(head)) && Object.assign(folded(title, head.element !== "node" && quiet(head.type), own.map(line)), { open: Boolean(wanted) });
  };
  fill(byId("schema-list"), entries.filter(({ property }) => !property).map(group));
}
