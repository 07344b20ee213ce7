"""A small awkward graph, and seeded random queries on it whose answer Cypher fully defines.

Clauses are stacked on each other, since that is where engines go wrong. Nothing depends on an order
that was not asked for: rows are cut only after a sort on every column, and a list in no set order
is a ``bag``, which is only measured, searched or unwound. Floats are binary fractions, so their
sums are exact.
"""

import random
from collections.abc import Callable

import pyarrow as pa

from graphstore import EdgeKey, Graph
from graphstore.style import Style

STYLE = Style(point=("lon", "lat"), tags={"Field": "crop"})
TEXTS = ["", "a", "oat", "rye", "Oat ", "é🌲", "12", "1.5", "o'a", "true"]
PARAMETERS = {
    "two": 2,
    "half": 0.5,
    "word": "oat",
    "nothing": None,
    "yes": True,
    "few": [1, 3, None],
    "many": list(range(-3, 120, 3)),
    "entry": {"k": 1, "s": "a"},
}
_SCALARS = ("int", "float", "number", "text", "bool")
_COLUMNS = (*_SCALARS, "int", "ints", "texts", "map", "any", "node", "node", "edge")
_PROPERTIES = {
    "node": {"int": ["id", "size"], "float": ["area"], "text": ["crop", "name"], "bool": ["wet"]},
    "edge": {"int": ["rank"], "float": ["span"]},
}
_PROPERTIES["node"] |= {"ints": ["years"], "any": ["mark"]}
_ITEMS = {"ints": "int", "texts": "text", "nodes": "node", "edges": "edge", "anys": "any"}
_ITEMS |= {"bag": "int"}

#: What can be made of what. ``{int}`` is a random expression of that kind, and ``{int:x}`` one that
#: may also read the integer ``x``.
_FORMS = {
    "int": """{int} + {int} ; {int} - {int} ; {int} * {small} ; {int} / {divisor}
        ; {int} % {divisor}
        ; -{atom_int} ; abs({int}) ; size({list}) ; size({text}) ; size({bag}) ; toInteger({text})
        ; toInteger({number}) ; toInteger({bool}) ; sign({number}) ; {atom_ints}[{small}]
        ; head({ints}) ; last({ints}) ; {atom_map}.k ; {atom_map}['k'] ; length({path})
        ; reduce(s = {int}, x IN {ints} | s * 2 + {int:x}) ; COUNT {{ {subquery} }}
        ; COUNT {{ {pattern} }} ; size(keys({node})) ; size(labels({node})) ; nullIf({int}, {int})
        ; size([x IN {ints} WHERE {bool:x}]) ; size(keys({map})) ; properties({node}).size""",
    "float": """{float} + {number} ; {number} - {float} ; {float} * {small} ; {number} / 4.0
        ; -{atom_float} ; toFloat({int}) ; toFloat({text}) ; abs({float}) ; floor({number})
        ; ceil({number}) ; round({number}) ; {float} % 2 ; {small} ^ 2
        ; round({number}, 0, {mode})""",
    "number": """{int} ; {float} ; {number} + {number} ; {number} / 2 ; {number} * {small}
        ; coalesce({float}, 7) ; abs({number})
        ; reduce(s = 0, x IN [{number}, {number}] | s + x)""",
    "text": """{text} + {text} ; {text} + {atom_int} ; toString({number}) ; toString({bool})
        ; toUpper({text}) ; toLower({text}) ; trim({text}) ; left({text}, {count})
        ; right({text}, {count}) ; substring({text}, {count}) ; substring({text}, {count}, {count})
        ; replace({text}, {text}, {text}) ; reverse({text}) ; type({edge}) ; head({texts})
        ; {atom_map}.s ; toStringOrNull({any}) ; toString(round({number} / 3.0, {count}, {mode}))
        ; toString({float} * {scale}) ; rtrim({text})
        ; reduce(s = '', x IN {ints} | s + toString(x))""",
    "bool": """{number} {compare} {number} ; {int} {compare} {int} ; {float} {compare} {number}
        ; {text} {compare} {text} ; {atom_bool} {compare} {atom_bool} ; {int} < {number} <= {int}
        ; {atom_any} = {atom_any} ; {atom_any} <> {atom_any} ; {atom_scalar} {compare} {atom_scalar}
        ; {ints} {compare} {ints} ; {node} = {node} ; {edge} <> {edge} ; {map} = {map}
        ; {bool} AND {bool} ; {bool} OR {bool} ; {bool} XOR {bool} ; NOT {bool}
        ; {bool} AND {bool} OR {bool} ; NOT {bool} AND {bool} ; {atom_any} IS NULL
        ; {number} IS NOT NULL ; {node} IS NULL ; {int} IN {ints} ; {number} IN {bag}
        ; {text} IN {texts} ; {atom_any} IN {anys} ; {node} IN {nodes} ; {text} STARTS WITH {text}
        ; {text} ENDS WITH {text} ; {text} CONTAINS {text} ; {text} =~ {regex}
        ; {quantifier}(x IN {ints} WHERE {bool:x}) ; {quantifier}(n IN {nodes} WHERE {bool:n})
        ; {atom_node}:{labels} ; EXISTS {{ {subquery} }} ; EXISTS {{ {pattern} }} ; isEmpty({list})
        ; toBoolean({text}) ; {atom_any} IS :: {type} ; {number} / 0.0 {compare} {number}
        ; point.distance({node}.point, {node}.point) < 100000 ; 'Oat' IN labels({node})""",
    "ints": """[{int}, {int}] ; [{int}] ; {ints} + {ints} ; {ints} + [{int}]
        ; range({count}, {small})
        ; range(-1, {count}, 2) ; range({count}, -1, -2) ; tail({ints}) ; reverse([0] + {ints})
        ; {atom_ints}[{small}..{small}] ; {atom_ints}[..{int}] ; {atom_ints}[{int}..]
        ; [x IN {ints} WHERE {bool:x} | {int:x}] ; [x IN {ints} | {int:x}]
        ; [n IN {nodes} | {int:n}] ; [e IN {edges} | e.rank] ; toIntegerList({anys})
        ; COLLECT {{ {sorted_subquery} }} ; reduce(s = [0], x IN {ints} | s + [{int:x}])""",
    "texts": "[{text}, {text}] ; split({text}, {text}) ; [x IN {ints} | {text:x}] ; tail({texts})",
    "anys": "[{any}, {any}] ; [{any}, {any}, {any}] ; {ints} + {texts} ; reverse([0] + {anys})",
    "nodes": "[{node}, {node}] ; nodes({path}) ; [n IN {nodes} WHERE {bool:n}] ; tail({nodes})",
    "edges": "[{edge}] ; relationships({path}) ; reverse({edges})",
    "bag": "{ints} ; {comprehension} ; [x IN {bag} WHERE {bool:x}]",
    "map": """{{k: {int}, s: {text}}} ; {{k: {int}}} ; {{s: {text}, z: {any}}}""",
    "node": "head({nodes}) ; last({nodes}) ; startNode({edge}) ; endNode({edge})",
    "edge": "head({edges}) ; last({edges})",
    "any": "{scalar} ; {scalar} ; {ints} ; {texts} ; {map} ; head({anys}) ; last({anys})",
    "scalar": "{int} ; {float} ; {text} ; {bool}",
    "list": "{ints} ; {texts} ; {anys} ; {nodes}",
    "path": "",
}
_WORDS = {
    "small": ["-2", "-1", "0", "1", "2", "3", "$two"],
    "count": ["0", "1", "2", "3"],
    "divisor": ["2", "3", "-2"],
    "compare": ["=", "<>", "<", "<=", ">", ">="],
    "quantifier": ["all", "any", "none", "single"],
    "mode": [f"'{m}'" for m in ("UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_EVEN")],
    "scale": ["1e7", "0.0009765625", "1e-7"],
    "regex": ["'o.*'", "'(?i)OAT ?'", r"'\\d+(\\.\\d)?'", "'[a-r]+'", "'a|rye'", "'.{2}'"],
    "labels": ["Field", "Farm", "Oat", "Field&!Oat", "(Rye|Farm)", "!Field", "Barn"],
    "type": ["INTEGER", "FLOAT NOT NULL", "STRING", "LIST<INTEGER>", "BOOLEAN"],
}
_LITERALS = {
    "int": ["0", "1", "2", "3", "-1", "7", "$two"],
    "float": ["0.5", "1.25", "-2.5", "3.0", "0.0", "$half"],
    "text": ["'" + text.replace("'", "\\'") + "'" for text in TEXTS] + ["$word"],
    "bool": ["true", "false", "$yes"],
    "ints": ["[]", "[1, 2, 3]", "[2, null]", "$few", "[3, 3, 0]"],
    "bag": ["[1, 1]", "$many"],
    "texts": ["['oat', 'rye']", "['a', null]"],
    "anys": ["[1, 'a', null, 2.5]", "[[1], {k: 1}, true]"],
    "map": ["$entry", "{k: 2}"],
    "nodes": ["[]"],
    "edges": ["[]"],
}
_LITERALS["number"] = _LITERALS["int"] + _LITERALS["float"]
_LITERALS["scalar"] = _LITERALS["any"] = ["1", "2.5", "'a'", "true"]
_LITERALS["list"] = _LITERALS["ints"]
_AGGREGATES = """int count(*) ; int count({any}) ; int count(DISTINCT {any}) ; int sum({int})
    ; int sum(DISTINCT {int}) ; int min({int}) ; int max({int}) ; float max({float})
    ; number sum({float}) ; number sum({number}) ; text min({text}) ; bag collect({int})
    ; bag collect(DISTINCT {int}) ; int count(DISTINCT {node}) ; int size(collect({any}))
    ; int count(*) * 2 + sum({int}) ; int percentileDisc({int}, 0.4) ; bool max({bool})
    ; number percentileCont({int}, 0.25) ; float percentileCont({float}, 0.5)"""
# Their last digits depend on the order of the rows or on a library, so they are only returned.
_INEXACT = """avg({number}) ; stDev({number}) ; stDevP({int}) ; min({any}) ; max({any})
    ; sum(sqrt(abs({number}))) ; max(log({number})) ; min(exp({small}) * atan2({float}, {number}))
    ; max(point.distance({node}.point, point({{longitude: 10.5, latitude: 50}})))"""

Scope = dict[str, str]


def farmland() -> Graph:
    """Nulls, lone nodes, a loop, twin edges, an empty table, and a property of two types."""
    pick, graph, serial = random.Random(0).choice, Graph(), iter(range(1, 1000))

    def table(rows: int, **columns: list) -> pa.Table:
        drawn = {
            name: [pick([*some, *some, None]) for _ in range(rows)]
            for name, some in columns.items()
        }
        return pa.table({"serial": [next(serial) for _ in range(rows)], **drawn})

    def nodes(label: str, ids: list[int], **columns: list) -> None:
        graph.put_nodes(label, table(len(ids), **columns).add_column(0, "id", [ids]))

    def edges(key: EdgeKey, *pairs: tuple[int, int], **columns: list) -> None:
        source, target = zip(*pairs, strict=True)
        rows = table(len(pairs), **columns).append_column("source", [source])
        graph.put_edges(key, rows.append_column("target", [target]))

    place = {"lon": [10.0, 10.5, 11.0, 12.0], "lat": [50.0, 50.25, 51.0]}
    shared = {"size": [0, 1, 2, 3], "area": [0.0, 0.5, 1.5, -2.25], "name": TEXTS}
    shared |= {"wet": [True, False], "years": [[1, 2], [3], []]}
    nodes("Field", [1, 2, 3, 4, 5, 7, 9], crop=["oat", "rye"], mark=[1, 2], **shared, **place)
    nodes("Farm", [1, 2, 3], mark=["a", "b"], crop=["hay"], **shared, **place)
    graph.put_nodes("Barn", graph.table("Farm").slice(0, 0))
    tests = {"rank": [1, 2, 3], "span": [0.5, 2.0]}
    near = (1, 2), (2, 3), (3, 1), (3, 4), (2, 1), (4, 4), (5, 7)
    edges(EdgeKey("NEAR", "Field", "Field"), *near, **tests)
    edges(EdgeKey("NEAR", "Farm", "Farm"), (1, 2), **tests)
    edges(EdgeKey("IN_FARM", "Field", "Farm"), (1, 1), (4, 2), (5, 2), **tests)
    return graph


class Generator:
    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self._pick, self._names = self._random.choice, 0
        #: How many more patterns this query may have, which keeps its rows few.
        self._patterns = 3
        # Neo4j takes shortestPath() or SHORTEST in a query, and often no aggregate in COUNT { }.
        self._by_function, self._aggregates = self._chance(0.5), True

    def query(self) -> tuple[str, bool]:
        """A query, and whether its rows have a set order."""
        if self._chance(0.06):
            kinds = [self._pick(_SCALARS) for _ in range(2)]
            parts = [self._returning(self._clauses({}, 2), kinds) for _ in range(2)]
            return self._pick([" UNION ", " UNION ALL "]).join(parts), False
        text, scope = self._clauses({}, self._pick([1, 2, 2, 3, 3, 4]))
        if self._chance(0.15):
            inexact = self._fill(self._pick(_split(_INEXACT)), scope, 2)
            return f"{text} RETURN {self._value('int', scope, 1)} AS k, {inexact} AS v", False
        last, _, is_sorted = self._projection("RETURN", scope)
        return f"{text} {last}", is_sorted

    def _returning(self, start: tuple[str, Scope], kinds: list[str]) -> str:
        items = (f"{self._value(kind, start[1], 2)} AS u{n}" for n, kind in enumerate(kinds))
        return f"{start[0]} RETURN {', '.join(items)}"

    def _chance(self, share: float) -> bool:
        return self._random.random() < share

    def _name(self, kind: str) -> str:
        self._names += 1
        return f"{kind}{self._names}"

    def _some(self, scope: Scope, *kinds: str) -> str | None:
        names = [name for name, kind in scope.items() if kind in kinds]
        return self._pick(names) if names else None

    def _value(self, kind: str, scope: Scope, depth: int) -> str:
        if kind in _WORDS:
            return self._pick(_WORDS[kind])
        if kind.startswith("atom_"):
            return f"({self._value(kind[5:], scope, depth)})"
        makers: dict[str, Callable[[Scope, int], str]] = {
            "pattern": lambda s, d: self._match(s, d, keyword="")[0],
            "subquery": self._subquery,
            "sorted_subquery": lambda s, d: self._subquery(s, d, is_sorted=True),
            "comprehension": self._comprehension,
        }
        if kind in makers:
            return makers[kind](scope, depth)
        forms = _split(_FORMS[kind])
        if self._patterns <= 0 or "s" in scope:
            forms = [form for form in forms if not any(f"{maker}}}" in form for maker in makers)]
        known = {*scope.values()}
        for needed, sources in (("node", {"node", "path"}), ("edge", {"edge", "edges", "path"})):
            forms = [f for f in forms if known & sources or needed not in f]
        forms = [form for form in forms if "path" in known or "{path}" not in form]
        if depth <= 0 or not forms or self._chance(0.25):
            return self._leaf(kind, scope)
        if kind not in ("scalar", "list", "path") and self._chance(0.12):
            own = f"{{{kind}}}"
            forms = [f"coalesce({own}, {own})", f"CASE WHEN {{bool}} THEN {own} ELSE {own} END"]
            forms += [f"CASE {{int}} WHEN {{int}} THEN {own} WHEN 1, 2 THEN {own} END"]
        form = self._pick(forms)
        text = self._fill(form, scope | {"s": ""} if "reduce" in form else scope, depth - 1)
        # Where brackets are left out, the two parsers have to agree on what binds first.
        return text if kind == "int" and "%" not in form and self._chance(0.5) else f"({text})"

    def _fill(self, form: str, scope: Scope, depth: int) -> str:
        outer = self

        class Hole:
            def __init__(self, kind: str) -> None:
                self.kind = kind

            def __format__(self, loop: str) -> str:
                inner = scope | {loop: {"x": "int", "n": "node"}[loop]} if loop else scope
                return outer._value(self.kind, inner, depth)

        class Holes(dict):
            def __missing__(self, kind: str) -> Hole:
                return Hole(kind)

        return form.format_map(Holes())

    def _leaf(self, kind: str, scope: Scope) -> str:
        wider = {"number": ("int", "float", "number"), "any": (*_SCALARS, "any", "ints", "map")}
        kinds = wider.get(kind, (kind,))
        options = [name for name, own in scope.items() if own in kinds]
        for name, own in scope.items():
            options += [f"{name}.{p}" for k in kinds for p in _PROPERTIES.get(own, {}).get(k, ())]
        if options and (kind not in _LITERALS or self._chance(0.75)):
            return self._pick(options)
        return self._pick(_LITERALS[kind]) if kind in _LITERALS and self._chance(0.93) else "null"

    def _clauses(self, scope: Scope, count: int, depth: int = 2) -> tuple[str, Scope]:
        texts = []
        for _ in range(count):
            makers = [self._unwind]
            if self._patterns > 0:
                makers += [self._match] * 3
            if scope and texts:
                makers += [self._with] * 3 + [self._call] * (depth > 1)
            text, scope = self._pick(makers)(scope, depth)
            texts.append(text)
        return " ".join(texts), scope

    def _unwind(self, scope: Scope, depth: int) -> tuple[str, Scope]:
        kinds = ["ints", "ints", "texts", "anys", *(k for k in scope.values() if k in _ITEMS)]
        kind = self._pick(kinds)
        name = self._name(_ITEMS[kind])
        return f"UNWIND {self._value(kind, scope, depth)} AS {name}", scope | {name: _ITEMS[kind]}

    def _node(self, scope: Scope, new: Scope, *, first: bool = False) -> str:
        bound = self._some(scope, "node")
        if bound and self._chance(0.75 if first else 0.12):
            return f"({bound}{':' + self._pick(_WORDS['labels']) if self._chance(0.15) else ''})"
        name = self._name("node") if first or self._chance(0.8) else ""
        new.update({name: "node"} if name else {})
        label = self._pick(["", "", ":Field", ":Field", f":{self._pick(_WORDS['labels'])}"])
        entries = ["scene: $scene"] * first + [f"id: {self._pick('1234')}"] * self._chance(0.2)
        test = (
            f" WHERE {self._value('bool', {name: 'node'}, 1)}" if name and self._chance(0.1) else ""
        )
        return f"({name}{label} {{{', '.join(entries)}}}{test})"

    def _arrow(self, inside: str) -> str:
        kind = self._pick(["", ":NEAR", ":NEAR", ":IN_FARM", ":NEAR|IN_FARM", ":!NEAR"])
        kind = ":NEAR" if "*" in inside and "!" in kind else kind
        return self._pick(["-[{}]-", "-[{}]-", "-[{}]->", "<-[{}]-"]).format(
            inside.replace("@", kind)
        )

    def _link(self, scope: Scope, new: Scope, style: str) -> str:
        if style == "single" or self._chance(0.55):
            bound = self._some(scope, "edge") if self._chance(0.1) else None
            if bound and bound not in new:
                new[bound] = "edge"
                return self._arrow(f"{bound}@")
            name = self._name("edge") if self._chance(0.5) else ""
            new.update({name: "edge"} if name else {})
            return self._arrow(f"{name}@" + " {rank: 1}" * self._chance(0.08))
        name = self._name("edges") if self._chance(0.4) else ""
        new.update({name: "edges"} if name else {})
        if style == "star":
            return self._arrow(
                f"{name}@*{self._pick(['..2', '0..1', '2', '1..3', '0..3', '', '..4'])}"
            )
        times = self._pick(["{1,2}", "{0,2}", "{2}", "{1,3}", "+"])
        if self._chance(0.5):
            return self._arrow(f"{name}@") + times
        left, right = self._name("nodes"), self._name("nodes")
        inner = {left: "node", right: "node"} | {n: k for n, k in scope.items() if k in _SCALARS}
        new.update({left: "nodes", right: "nodes"})
        second = f"{self._arrow('@')}()" * self._chance(0.2)
        test = self._value("bool", inner | {"s": ""}, 1)
        return f" (({left}){self._arrow(f'{name}@')}({right}){second} WHERE {test}){times} "

    def _match(self, scope: Scope, depth: int, keyword: str | None = None) -> tuple[str, Scope]:
        self._patterns -= 1
        if keyword is None:
            keyword = "OPTIONAL MATCH " if self._chance(0.3) else "MATCH "
            if self._chance(0.1):
                return self._shortest(scope, keyword)
        new: Scope = {}
        paths, tests, style = [], [], self._pick(["single", "star", "quantified"])
        for _ in range(1 + self._chance(0.12)):
            path = self._node(scope | new, new, first=True)
            for _ in range(self._pick([0, 1, 1, 1, 2])):
                path += self._link(scope, new, style) + self._node(scope | new, new)
            if self._chance(0.2):
                new[name := self._name("path")] = "path"
                path = f"{name} = {path}"
                tests += self._along(name, scope)
            paths.append(path)
        scope = scope | new
        tests += [self._value("bool", scope, depth)] * self._chance(0.35)
        if (node := self._some(scope, "node")) and self._chance(0.1):
            tests.append(f"{'NOT ' * self._chance(0.5)}({node}){self._arrow('@')}(:Field)")
        return f"{keyword}{', '.join(paths)}{' WHERE ' * bool(tests)}{' AND '.join(tests)}", scope

    def _along(self, path: str, scope: Scope) -> list[str]:
        outer = {name: kind for name, kind in scope.items() if kind in _SCALARS} | {"s": ""}
        word = self._pick(["all", "none"])
        nodes = f"{word}(n IN nodes({path}) WHERE {self._value('bool', outer | {'n': 'node'}, 1)})"
        return self._pick(
            [[], [], [nodes], [f"{word}(e IN relationships({path}) WHERE e.rank > 1)"]]
        )

    def _shortest(self, scope: Scope, keyword: str) -> tuple[str, Scope]:
        a, b, path = self._name("node"), self._name("node"), self._name("path")
        start = f"MATCH ({a}:Field {{scene: $scene}}), ({b} {{scene: $scene}}) WHERE {a}.id < 4"
        steps = self._pick(["", "0..", "..2", "0..3"])
        every = self._chance(0.5)
        if self._by_function:
            start += f" AND {a} <> {b}" * ("0" not in steps)
            function = "allShortestPaths" if every else "shortestPath"
            arrow = self._arrow(f"@*{steps}")
            found = " WHERE ".join([f"{function}(({a}){arrow}({b}))", *self._along(path, scope)])
        else:
            times = self._pick(["+", "*", "{1,3}"])
            found = f"{'ALL' if every else 'ANY'} SHORTEST ({a}){self._arrow('@')}{times}({b})"
        text, scope = f"{start} {keyword}{path} = {found}", scope | {a: "node", b: "node"}
        if every:
            return text, scope | {path: "path"}
        # Which of several shortest paths is found is not defined, but its length is.
        steps = self._name("int")
        return f"{text} WITH {', '.join(scope)}, length({path}) AS {steps}", scope | {steps: "int"}

    def _subquery(self, scope: Scope, depth: int, *, is_sorted: bool = False) -> str:
        allowed, self._aggregates = self._aggregates, False
        text, inner = self._clauses(scope, self._pick([1, 1, 2]), min(depth, 1))
        name = self._name("int")
        value = self._value("int", inner, 1)
        self._aggregates = allowed
        cut = self._pick(["", "", " LIMIT 2", " SKIP 1"])
        order = f" ORDER BY {name}{self._pick(['', ' DESC'])}{cut}" * is_sorted
        return f"{text} RETURN {'DISTINCT ' * self._chance(0.2)}{value} AS {name}{order}"

    def _comprehension(self, scope: Scope, depth: int) -> str:
        self._patterns -= 1
        new: Scope = {}
        start = self._node(scope, new, first=True)
        path = start + self._link(scope, new, "single") + self._node(scope | new, new)
        test = f" WHERE ({self._value('bool', scope | new, depth)})" * self._chance(0.4)
        return f"[{path}{test} | {self._value('int', scope | new, depth)}]"

    def _call(self, scope: Scope, depth: int) -> tuple[str, Scope]:
        taken = {name: kind for name, kind in scope.items() if self._chance(0.6)}
        scoped = self._chance(0.5)
        head = (
            f"({', '.join(taken)}) {{"
            if scoped
            else "{" + f" WITH {', '.join(taken)}" * bool(taken)
        )
        word = "OPTIONAL CALL" if self._chance(0.15) else "CALL"
        if self._chance(0.2):
            name, again = self._name("number"), "" if scoped else head[1:]
            starts = [self._clauses(taken, 1, 1) for _ in range(2)]
            one, other = (f"{t} RETURN {self._value('int', s, 1)} AS {name}" for t, s in starts)
            union = self._pick(["UNION", "UNION ALL"])
            return f"{word} {head} {one} {union} {again} {other} }}", scope | {name: "int"}
        text, inner = self._clauses(taken, self._pick([1, 2]), 1)
        last, columns, _ = self._projection("RETURN", inner, renames=True)
        return f"{word} {head} {text} {last} }}", scope | columns

    def _with(self, scope: Scope, depth: int) -> tuple[str, Scope]:
        text, columns, is_sorted = self._projection("WITH", scope, depth=depth)
        if self._chance(0.3):
            text += f" WHERE {self._value('bool', columns, depth)}"
        if is_sorted and self._aggregates and self._chance(0.6):
            key, items = self._name("int"), self._name("ints")
            keyed = self._chance(0.5)
            distinct = "DISTINCT " * self._chance(0.3)
            gathered = f"collect({distinct}{self._value('int', columns | {'s': ''}, 1)})"
            first = f"{self._value('int', columns | {'s': ''}, 1)} AS {key}, " * keyed
            return f"{text} WITH {first}{gathered} AS {items}", {items: "ints"} | (
                {key: "int"} if keyed else {}
            )
        return text, columns

    def _projection(
        self, keyword: str, scope: Scope, *, depth: int = 2, renames: bool = False
    ) -> tuple[str, Scope, bool]:
        items, columns = [], {}
        for name, kind in scope.items():
            if kind and self._chance(0.5):
                alias = self._name(kind) if renames or self._chance(0.1) else name
                items.append(f"{name} AS {alias}")
                columns[alias] = kind
        for _ in range(self._random.randint(not items, 2)):
            kind = self._pick([k for k in _COLUMNS if k not in _PROPERTIES or k in scope.values()])
            value = self._value(kind, scope, depth)
            # Neo4j cannot sort on a variable that two columns hand on.
            if value.strip("()") not in scope or not items:
                columns[name := self._name(kind)] = kind
                items.append(f"{value} AS {name}")
        handed = len(items)
        distinct = self._chance(0.2) and "bag" not in columns.values()
        if "bag" not in columns.values() and self._aggregates and self._chance(0.35):
            if self._chance(0.3):
                items, columns = [], {}
            for _ in range(self._pick([1, 2])):
                kind, form = self._pick(_split(_AGGREGATES)).split(" ", 1)
                columns[name := self._name(kind)] = kind
                items.append(f"{self._fill(form, scope, 1)} AS {name}")
        text = f"{keyword} {'DISTINCT ' * distinct}{', '.join(items)}"
        # Neo4j cannot sort on a path in the projection that groups by it.
        grouped = distinct or len(items) != handed or not handed
        if (
            "bag" in columns.values()
            or (grouped and "path" in columns.values())
            or self._chance(0.55)
        ):
            return text, columns, False
        keys = [_sort_key(name, kind) for name, kind in columns.items()]
        self._random.shuffle(keys)
        keys[:0] = [self._value("number", columns | {"s": ""}, 1)] * self._chance(0.2)
        order = ", ".join(key + self._pick(["", " DESC"]) for key in keys)
        cut = self._pick(["", "", " LIMIT 1", " LIMIT 3", " SKIP 1", " SKIP $two LIMIT 4"])
        return f"{text} ORDER BY {order}{cut}", columns, True


def _sort_key(name: str, kind: str) -> str:
    """Each engine orders nodes and relationships by its own numbers, so go by ours."""
    serials = "[z IN {} | z.serial]".format
    keys = {"node": f"{name}.serial", "nodes": serials(name), "edges": serials(name)}
    keys |= {"edge": keys["node"], "path": serials(f"nodes({name}) + relationships({name})")}
    return keys.get(kind, name)


def _split(forms: str) -> list[str]:
    return [" ".join(form.split()) for form in forms.split(" ; ") if form.strip()]
