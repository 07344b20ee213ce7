"""Run the read-only scenarios of the openCypher TCK on the embedded engine.

    python benchmarks/tck.py FOLDER [--show wrong refused]

FOLDER is a copy of the TCK, which is no part of this project; this is no claim of conformance.
A scenario is *right* if it gets the expected rows, and *rejected* if it gets an error where one is
expected. It is *wrong* if it gets other rows, or any in place of an error. All else is *refused*,
also a scenario whose graph our tables cannot hold. The exit status is 1 if any is wrong.
"""

import argparse
import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from tck_graphs import NO_LABEL, OWN, Unstorable, read_graph, read_value, renamed

from graphstore import CypherError, GraphStoreError, load, results
from graphstore.cypher import tokens
from graphstore.embedded import EmbeddedStore

WRITING = {"CREATE", "MERGE", "SET", "DELETE", "REMOVE"}
VERDICTS = ("right", "rejected", "refused", "wrong")


class Scenario(NamedTuple):
    folder: str
    title: str
    setup: list[str]
    parameters: list[list[str]]
    query: str
    #: The words of the step "Then ...", and its table.
    outcome: str
    table: list[list[str]]


def _cells(line: str) -> list[str]:
    escapes = {"|": "|", "\\": "\\", "n": "\n"}
    cells = re.findall(r"((?:[^|\\]|\\.)*)\|", line.strip()[1:])
    return [re.sub(r"\\(.)", lambda m: escapes.get(m[1], m[0]), cell.strip()) for cell in cells]


def _steps(text: str) -> list[tuple[str, str, list[list[str]]]]:
    """Each step's words, with the text or the table under it."""
    steps = []
    for block in re.split(r"(?m)^\s*(?=(?:Given|When|Then|And|Examples:) ?)", text)[1:]:
        words, _, rest = block.partition("\n")
        quoted = re.search(r'(?s)"""(.*?)"""', rest)
        lines = [] if quoted else [line for line in rest.splitlines() if line.strip()[:1] == "|"]
        steps.append((words.strip(), quoted[1] if quoted else "", [*map(_cells, lines)]))
    return steps


def scenarios(root: Path) -> Iterator[Scenario]:
    for file in sorted((root / "features").rglob("*.feature")):
        text = re.sub(r"(?m)^\s*[#@].*\n", "", file.read_text("utf-8"))
        background, *blocks = re.split(r"(?m)^\s*Scenario(?: Outline)?:", text)
        for block in blocks:
            steps = _steps(background) + _steps(block)
            names, *rows = next((t for words, _, t in steps if words == "Examples:"), [[], []])
            for row in rows:
                title = f"{file.stem} {block.splitlines()[0].strip()}"
                folder = file.parent.relative_to(root / "features").as_posix()
                yield _scenario(root, folder, title, steps, dict(zip(names, row, strict=True)))


def _scenario(
    root: Path, folder: str, title: str, steps: list, example: dict[str, str]
) -> Scenario:
    def filled(text: str) -> str:
        return renamed(re.sub(r"<(\w+)>", lambda m: example.get(m[1], m[0]), text))

    found = Scenario(folder, title, [], [], "", "", [])
    for words, text, table in steps:
        table = [[*map(filled, row)] for row in table]
        if named := re.fullmatch(r"Given the (\S+) graph", words):
            found.setup.append(
                filled((root / "graphs" / named[1] / f"{named[1]}.cypher").read_text())
            )
        elif "having executed" in words:
            found.setup.append(filled(text))
        elif "parameters are" in words:
            found = found._replace(parameters=table)
        elif words.startswith("When executing query"):
            found = found._replace(query=filled(text))
        elif words.startswith("Then") and not found.outcome:
            found = found._replace(outcome=words, table=table)
    return found


def only_reads(scenario: Scenario) -> bool:
    try:
        words = [token.word for token in tokens(scenario.query)]
    except CypherError:
        return True
    return "CALL" not in words and WRITING.isdisjoint(words)


def comparable(value: Any, *, sort_lists: bool) -> Any:
    """A value without what our tables add to every node, and with its type."""
    if isinstance(value, list):
        items = [comparable(v, sort_lists=sort_lists) for v in value if v not in (*OWN, NO_LABEL)]
        return sorted(items, key=repr) if sort_lists else items
    if isinstance(value, dict):
        if value.keys() == {"nodes", "relationships"} and "forward" not in value:
            steps = zip(value["nodes"], value["relationships"], strict=False)
            ahead = [(n["label"], n["id"]) == tuple(r["source"].values()) for n, r in steps]
            return ["path", *(comparable(v, sort_lists=False) for v in value.values()), ahead]
        dropped = (*OWN, "source", "target") if "properties" in value else OWN
        kept = sorted(key for key in value if key not in dropped)
        return {
            k: value[k] if k == "label" else comparable(value[k], sort_lists=sort_lists)
            for k in kept
        }
    if isinstance(value, tuple):
        nodes, edges, ahead = value
        return [
            "path",
            comparable(nodes, sort_lists=False),
            comparable(edges, sort_lists=False),
            ahead,
        ]
    return f"float {value + 0.0:.12g}" if isinstance(value, float) else value


def _column(values: list[Any]) -> list[Any]:
    """A result holds a column of both integers and floats as floats."""
    numbers = {type(value) for value in values if value is not None} == {int, float}
    return [float(v) if numbers and v is not None and math.isfinite(v) else v for v in values]


def run(scenario: Scenario) -> tuple[str, str]:
    """The verdict, and its reason."""
    expects_error = "should be raised" in scenario.outcome
    try:
        graph = read_graph(scenario.setup)
        parameters = {name: read_value(text) for name, text in scenario.parameters}
    except Unstorable as error:
        return "refused", f"its graph has {error}"
    with closing(EmbeddedStore("tck")) as store:
        load(store, graph, None)
        try:
            table = store.query(scenario.query, parameters, timeout_s=20)
        except GraphStoreError as error:
            # An error counts only if it is about the query, not about what we lack.
            ours = re.search("embedded engine|The graph has no|has the property", str(error))
            return "rejected" if expects_error and not ours else "refused", str(error)
    if expects_error:
        return "wrong", f"answered {results.rows(table)}"
    names, *cells = scenario.table or [table.column_names]
    if sorted(names) != sorted(table.column_names):
        return "wrong", f"columns {table.column_names}"
    loose = "ignoring element order" in scenario.outcome or re.search(
        r"(keys|labels)\(", scenario.query
    )
    sides = []
    for columns in (
        [results.values(table, name) for name in names],
        [_column([read_value(row[index]) for row in cells]) for index in range(len(names))],
    ):
        rows = [row for row in zip(*columns, strict=True) if not (len(row) == 1 and row[0] in OWN)]
        texts = [repr([comparable(value, sort_lists=bool(loose)) for value in row]) for row in rows]
        sides.append(texts if ", in order" in scenario.outcome else sorted(texts))
    return "right" if sides[0] == sides[1] else "wrong", f"{sides[0]} for {sides[1]}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--show", nargs="*", choices=VERDICTS, default=["wrong"])
    options = parser.parse_args()
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for scenario in filter(only_reads, scenarios(options.folder)):
        verdict, reason = run(scenario)
        kind = "expecting rows" if "raised" not in scenario.outcome else "expecting an error"
        counts[scenario.folder][verdict] += 1
        totals[f"{'With' if scenario.setup else 'Without'} a graph, {kind}"][verdict] += 1
        if verdict in options.show:
            query = " ".join(scenario.query.split())
            print(f"{verdict}: {scenario.title}\n  {query:.300}\n  {reason:.400}")
    print(f"{'':44}", *(f"{name:>8}" for name in VERDICTS))
    for name, count in (*counts.items(), *sorted(totals.items())):
        print(f"{name:44}", *(f"{count[verdict]:8}" for verdict in VERDICTS))
    return int(any(count["wrong"] for count in counts.values()))


if __name__ == "__main__":
    sys.exit(main())
