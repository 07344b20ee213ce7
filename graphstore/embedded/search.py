"""Breadth-first search, for shortest paths and wherever only the ends of a path count.

SQL can only list every path, and in a map of regions those multiply by five at each step.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

_VISITED_BYTES = 2**25


class Search(NamedTuple):
    """A stage of a plan, whose results DuckDB reads as two tables.

    A node is its group, its table and its key. Steps differ between groups where a test on them
    reads the row that is being matched.
    """

    #: SQL for each step's group, the table and key of each end, its relationship, and its row.
    steps: str
    #: SQL for each start's group, table and key; with ``to_targets``, also its target's.
    seeds: str
    to_targets: bool
    bounds: tuple[int, int | None]
    #: Whether a path may return to its start, and whether all the shortest are wanted or one.
    cycles: bool
    every: bool
    #: The name of the table of paths: group, table and key of each end, length, and number.
    paths: str
    #: The name of the table of their steps, if it is wanted: path, position, and the step's row.
    members: str | None


class Found(NamedTuple):
    """Paths; and, where they are traced, the steps of each one, which may come in any order."""

    origin: Integers
    end: Integers
    length: Integers
    path: Integers
    position: Integers
    step: Integers


class _Network(NamedTuple):
    """The steps from node ``n`` are those from ``first[n]`` up to ``first[n + 1]``."""

    first: Integers
    source: Integers
    target: Integers
    relationship: Integers


def run_search(
    search: Search, steps: list[Integers], seeds: list[Integers], charge: Callable[[int], None]
) -> tuple[list[Integers], list[Integers]]:
    """The columns of both tables. ``charge`` is told of each byte that they grow by, and often."""
    ends = [steps[:3], [steps[0], *steps[3:5]], seeds[:3]]
    ends += [[seeds[0], *seeds[3:5]]] * search.to_targets
    nodes, (source, target, start, *goal) = _numbered(ends)
    order = np.argsort(source, kind="stable")
    first = np.searchsorted(source[order], np.arange(len(nodes[0]) + 1))
    network = _Network(first, source[order], target[order], steps[5][order])
    origins, asker = np.unique(start, return_inverse=True)
    wanted = (asker, goal[0]) if goal else None

    def go(at: Integers, goals: tuple[Integers, Integers] | None, barred: Integers | None) -> Found:
        most = search.bounds[1] if search.bounds[1] is not None else len(first)
        return _joined(
            list(_search(network, at, goals, barred, most - (barred is not None), search, charge))
        )

    found = go(origins, wanted, None)
    if search.bounds[0]:
        found = _select(found, found.length > 0)
        if search.cycles:
            askers = np.unique(asker[start == goal[0]]) if goal else np.arange(len(origins))
            found = _joined([found, _cycles(network, origins, askers, go, search.every)])
    near = origins[found.origin]
    paths = [nodes[0][near], *(n[at] for at in (near, found.end) for n in nodes[1:]), found.length]
    members = [found.path, found.position, steps[6][order][found.step]]
    return [*paths, np.arange(len(near))], members


def _numbered(ends: list[list[Integers]]) -> tuple[list[Integers], list[Integers]]:
    """Number the nodes from 0. Returns each one's group, table and key, and the ends as numbers."""
    group, table, key = (np.concatenate(column) for column in zip(*ends, strict=True))
    keys, code = _dense(key)
    span, tables = max(len(keys), 1), int(table.max(initial=0)) + 1
    codes, number = _dense((group * tables + table) * span + code)
    nodes = [codes // span // tables, codes // span % tables, keys[codes % span]]
    return nodes, np.split(number, np.cumsum([len(end[0]) for end in ends])[:-1])


def _dense(values: Integers) -> tuple[Integers, Integers]:
    """As ``np.unique`` with the inverse, without sorting where the values lie close together."""
    if not len(values) or int(values.max()) - int(values.min()) > 8 * len(values):
        return np.unique(values, return_inverse=True)
    shifted = values - values.min()
    present = np.zeros(shifted.max() + 1, bool)
    present[shifted] = True
    return np.flatnonzero(present) + values.min(), (np.cumsum(present) - 1)[shifted]


def _spans(starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """Every number of each range, and which range it is from."""
    counts = stops - starts
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner], owner


def _search(
    network: _Network,
    origins: Integers,
    goals: tuple[Integers, Integers] | None,
    barred: Integers | None,
    most: int,
    search: Search,
    charge: Callable[[int], None],
) -> Iterator[Found]:
    """Search from many origins at once. A state is an origin times ``size``, plus a node."""
    size = max(len(network.first) - 1, 1)
    batch = max(1, min(_VISITED_BYTES // size, len(origins)))
    visited = np.zeros(batch * size, bool)
    wanted = None if goals is None else np.unique(goals[0] * size + goals[1])
    for low in range(0, len(origins), batch):
        count = min(batch, len(origins) - low)
        front = np.arange(count) * size + origins[low : low + count]
        if wanted is not None:
            own = wanted[slice(*np.searchsorted(wanted, [low * size, (low + count) * size]))]
            own = own - low * size
            missing = np.bincount(own // size, minlength=count)
        seen, hits, arrivals = [], [], [(front[:0], front[:0])]
        while len(front):
            visited[front] = True
            seen.append(front)
            hits.append(front if wanted is None else front[_among(front, own)])
            charge(56 * len(hits[-1]))
            if wanted is not None:
                missing -= np.bincount(hits[-1] // size, minlength=count)
                front = front[missing[front // size] > 0]
            if len(hits) > most:
                break
            step, owner = _spans(network.first[front % size], network.first[front % size + 1])
            origin = (front // size)[owner]
            state = origin * size + network.target[step]
            new = ~visited[state]
            if barred is not None:
                new &= network.relationship[step] != barred[low + origin]
            state, step = state[new], step[new]
            order = np.argsort(state, kind="stable")
            state, step = state[order], step[order]
            leads = np.diff(state, prepend=-1) != 0
            front = state[leads]
            if search.members or search.every:
                arrivals.append((state, step) if search.every else (front, step[leads]))
        for states in seen:
            visited[states] = False
        if search.members or search.every:
            found = _trace(network, hits, arrivals, size, charge)
        else:
            ends, lengths = np.concatenate(hits), np.repeat(np.arange(len(hits)), [*map(len, hits)])
            found = Found(ends // size, ends % size, lengths, *[ends[:0]] * 3)
        yield found._replace(origin=found.origin + low)


def _among(values: Integers, ordered: Integers) -> NDArray[np.bool_]:
    if not len(ordered):
        return np.zeros(len(values), bool)
    return ordered[np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)] == values


def _trace(
    network: _Network,
    hits: list[Integers],
    arrivals: list[tuple[Integers, Integers]],
    size: int,
    charge: Callable[[int], None],
) -> Found:
    """Walk back from each end along the steps that reached it, and then out again along each."""
    empty = hits[0][:0]
    state, end, length, trail = empty, empty, empty, []
    for level in reversed(range(len(hits))):
        going = len(state)
        state, end = np.append(state, hits[level]), np.append(end, hits[level])
        length = np.append(length, np.full(len(hits[level]), level))
        if level:
            reached, by = arrivals[level]
            starts, stops = (
                np.searchsorted(reached, state),
                np.searchsorted(reached, state, "right"),
            )
            charge(16 * int((stops - starts).sum()))
            chosen, owner = _spans(starts, stops)
            trail.append((by[chosen], np.where(owner < going, owner, -1)))
            state = state[owner] // size * size + network.source[by[chosen]]
            end, length = end[owner], length[owner]
    charge(24 * int(length.sum()))
    path = entry = np.arange(going if trail else 0)
    members = [(empty, empty, empty)]
    for position, (step, onward) in enumerate(reversed(trail)):
        members.append((path, np.full(len(path), position), step[entry]))
        entry = onward[entry]
        path, entry = path[entry >= 0], entry[entry >= 0]
    return Found(end // size, end % size, length, *map(np.concatenate, zip(*members, strict=True)))


def _cycles(
    network: _Network,
    origins: Integers,
    askers: Integers,
    go: Callable[[Integers, tuple[Integers, Integers], Integers], Found],
    every: bool,
) -> Found:
    """The shortest ways back to each start: a first step, and a way home that avoids it."""
    homes = origins[askers]
    step, owner = _spans(network.first[homes], network.first[homes + 1])
    back = go(
        network.target[step], (np.arange(len(step)), homes[owner]), network.relationship[step]
    )
    asker = owner[back.origin]
    least = np.full(len(homes), np.iinfo(np.int64).max)
    np.minimum.at(least, asker, back.length)
    best = back.length == least[asker]
    if not every:
        candidates, best = np.flatnonzero(best), np.zeros_like(best)
        best[candidates[np.unique(asker[candidates], return_index=True)[1]]] = True
    back = _select(back, best)
    count = len(back.origin)
    return Found(
        askers[owner[back.origin]],
        back.end,
        back.length + 1,
        np.append(back.path, np.arange(count)),
        np.append(back.position + 1, np.zeros(count, np.int64)),
        np.append(back.step, step[back.origin]),
    )


def _select(found: Found, wanted: NDArray[np.bool_]) -> Found:
    kept, number = wanted[found.path], np.cumsum(wanted) - 1
    paths = (column[wanted] for column in found[:3])
    return Found(*paths, number[found.path[kept]], found.position[kept], found.step[kept])  # type: ignore[call-arg]


def _joined(parts: list[Found]) -> Found:
    offsets = np.cumsum([0, *(len(part.origin) for part in parts)])
    moved = [part._replace(path=part.path + at) for part, at in zip(parts, offsets, strict=False)]
    nothing = Found(*[np.zeros(0, np.int64)] * 6)
    return Found(*map(np.concatenate, zip(nothing, *moved, strict=True)))
