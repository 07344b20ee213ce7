"""A region adjacency graph that shrinks in rounds.

A round joins regions in a union-find forest and then contracts the graph: the survivors are
renumbered in order and parallel edges are added up. All decisions of a round rest on the state
before it, so the outcome in one place does not depend on the order of work or on distant pixels.

An edge may be barred. Its two ends then never come into one region, not even by way of others.
"""

from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from forest cimport draw_lot, find, number_trees, unite
from vectors cimport LANES, accumulate, blend, divide, ranked, squared_distance, vectorised

import numpy as np


cdef struct Node:
    float size
    float perimeter
    float sprawl  # perimeter * sqrt(size): the size times Baatz and Schaepe's compactness
    uint32_t lot  # breaks ties

cdef struct Edge:
    int32_t low
    int32_t high
    float border

cdef struct Rule:
    float limit
    float trifle
    float dwarf
    float max_size

cdef struct Graph:
    int64_t nodes
    int64_t edges
    int64_t width
    float *mean
    Node *node
    Edge *edge
    Edge *spare
    uint64_t *best  # each node's cheapest edge: its rank, and in the low half its other end
    int32_t *parent  # the forest of this round; a parent precedes its children
    int32_t *tally
    int32_t *founder  # the first original node of each node
    int32_t *joined  # for each original node, an earlier one of its region, or itself
    int64_t joins
    # If any edge is barred: for each tree, a ring of the nodes that it is barred from.
    int32_t *ring
    int32_t *ring_size
    int32_t *next_in_ring
    int32_t *barred_from

cdef enum:
    JOINED = 1
    BESIDE = 2
    # A round in which fewer than one node in so many joins another is not worth a contraction.
    FEW = 12

cdef uint64_t NO_COST = 0xFFFFFFFF00000000ULL
#: The border of a barred edge. No sum of true ones comes near, and no sum of these overflows.
BARRED = 1e20
cdef float LEAST_BARRED = 1e19

NODE = np.dtype([("size", "f4"), ("perimeter", "f4"), ("sprawl", "f4"), ("lot", "u4")])
EDGE = np.dtype([("low", "i4"), ("high", "i4"), ("border", "f4")])


cdef vectorised read_row(
    Graph *g, const float **bands, const int32_t *labels, const int32_t *above, int64_t cols,
    int64_t row, int64_t left, double *sums,
) noexcept nogil:
    """Add a row's pixels to their nodes, and make an edge of each side between two nodes."""
    cdef:
        int64_t col, edges = g.edges, width = g.width
        int32_t here, north, west = -1
        Node *node = g.node
        Edge *edge = g.edge
    for col in range(cols):
        here, north = labels[col], above[col]
        if here >= 0:
            accumulate(sums + here * width, bands, col, width)
            node[here].size += 1
            node[here].perimeter += 4 - 2 * ((west == here) + (north == here))
            node[here].lot = draw_lot(row, left + col)
            edge[edges] = Edge(min(west, here), max(west, here), 1)
            edges += (west >= 0) & (west != here)
            edge[edges] = Edge(min(north, here), max(north, here), 1)
            edges += (north >= 0) & (north != here)
        west = here
    g.edges = edges


cdef inline void offer(Graph *g, const Edge *edge, float colour, float shape) noexcept nogil:
    """Let each end of an edge take the other as its partner, if that is cheaper."""
    cdef:
        int64_t a = edge.low, b = edge.high, width = g.width
        const Node *node = g.node
        float size = node[a].size + node[b].size, sprawl
        float cost = squared_distance(g.mean + a * width, g.mean + b * width, width)
    cost *= colour * (node[a].size * node[b].size / size)
    if shape != 0:
        sprawl = (node[a].perimeter + node[b].perimeter - 2 * edge.border) * sqrtf(size)
        cost += shape * (sprawl - (node[a].sprawl + node[b].sprawl))
    cdef uint64_t key = <uint64_t>ranked(cost, node[a].lot ^ node[b].lot) << 32
    g.best[a] = min(g.best[a], key | b)
    g.best[b] = min(g.best[b], key | a)


cdef vectorised find_partners(Graph *g, float colour, float shape) noexcept nogil:
    """Find each node's cheapest neighbour."""
    cdef int64_t i
    cdef Graph own = g[0]  # A copy, which the compiler knows that no write can change.
    for i in range(own.nodes):
        own.best[i] = NO_COST | i
    for i in range(own.edges):
        if own.edge[i].border <= LEAST_BARRED:
            offer(&own, own.edge + i, colour, shape)


cdef vectorised mend_partners(Graph *g, float colour, uint8_t *state) noexcept nogil:
    """After a round of few joins: pool those nodes where they stand, and price only their edges.

    Parallel edges stay apart, so this serves only where no cost or bar depends on a border.
    """
    cdef:
        int64_t i, root, count = 0
        int32_t a, b
        Graph own = g[0]
        Node *node = g.node
        Edge *edge = g.edge
    memset(state, 0, own.nodes)
    for i in range(own.nodes):
        if own.parent[i] != i and node[i].size:
            root = own.parent[i] = own.parent[own.parent[i]]
            node[root].size += node[i].size
            node[root].perimeter += node[i].perimeter
            blend(
                own.mean + root * own.width, 1, own.mean + i * own.width,
                node[i].size / node[root].size, own.width,
            )
            node[i].size = node[i].perimeter = 0
            state[i] = state[root] = JOINED
            own.best[i], own.best[root] = NO_COST | i, NO_COST | root
    for i in range(own.edges):
        if (state[edge[i].low] | state[edge[i].high]) & JOINED:
            a, b = own.parent[edge[i].low], own.parent[edge[i].high]
            edge[i].low, edge[i].high = min(a, b), max(a, b)
            if a != b:
                state[a] |= BESIDE
                state[b] |= BESIDE
                own.best[a], own.best[b] = NO_COST | a, NO_COST | b
    for i in range(own.edges):
        if (state[edge[i].low] | state[edge[i].high]) & BESIDE and edge[i].low != edge[i].high:
            offer(&own, edge + i, colour, 0)


cdef void make_rings(Graph *g) noexcept nogil:
    cdef int64_t e
    cdef int32_t end, node, count = 0
    memset(g.ring_size, 0, g.nodes * sizeof(int32_t))
    for e in range(g.edges):
        if g.edge[e].border > LEAST_BARRED:
            for end in range(2):
                node = g.edge[e].high if end else g.edge[e].low
                g.barred_from[count] = g.edge[e].low if end else g.edge[e].high
                g.next_in_ring[count] = count
                splice(g, node, count, 1)
                count += 1


cdef inline void splice(Graph *g, int32_t node, int32_t ring, int32_t size) noexcept nogil:
    """Add a ring to a node's own."""
    cdef int32_t own = g.ring[node]
    if g.ring_size[node] == 0:
        g.ring[node] = ring
    elif size:
        g.next_in_ring[own], g.next_in_ring[ring] = g.next_in_ring[ring], g.next_in_ring[own]
    g.ring_size[node] += size


cdef inline bint join_trees(Graph *g, int32_t a, int32_t b) noexcept nogil:
    """False if they were one already, or are barred from each other."""
    cdef int32_t at, _
    if g.ring != NULL:
        a, b = find(g.parent, a), find(g.parent, b)
        if a == b:
            return False
        if g.ring_size[a] > g.ring_size[b]:
            a, b = b, a
        at = g.ring[a]
        for _ in range(g.ring_size[a]):
            if find(g.parent, g.barred_from[at]) == b:
                return False
            at = g.next_in_ring[at]
        splice(g, min(a, b), g.ring[max(a, b)], g.ring_size[max(a, b)])
    return unite(g.parent, a, b)


cdef void join_partners(Graph *g, const Rule *rule) noexcept nogil:
    """Join the nodes that the rule lets join their partners."""
    cdef:
        int64_t i, count = 0
        int32_t other
        uint64_t limit = <uint64_t>ranked(rule.limit, 0) << 32
        uint64_t trifle = <uint64_t>ranked(rule.trifle, 0) << 32
        float dwarf = rule.dwarf, max_size = rule.max_size
        const Node *node = g.node
        bint wanted
    for i in range(g.nodes):
        other = <int32_t>g.best[i]
        wanted = ((<int32_t>g.best[other] == i) & (other < i)) | (g.best[i] < trifle)
        wanted &= node[i].size + node[other].size <= max_size
        wanted |= node[i].size * dwarf <= node[other].size
        g.tally[count] = <int32_t>i
        count += wanted & (g.best[i] < limit)
    for i in range(count):
        g.joins += join_trees(g, g.tally[i], <int32_t>g.best[g.tally[i]])


cdef vectorised contract_nodes(Graph *g) noexcept nogil:
    """Pool the nodes of each tree, and leave their new numbers in ``parent``."""
    cdef:
        int64_t i, to, count = 0, width = g.width
        int32_t founder
        bint root
        float old
        Node moved
        Node *node = g.node
        int32_t *parent = g.parent
    for i in range(g.nodes):
        root = parent[i] == i
        to = parent[parent[i]]
        to += root * (count - to)
        parent[i] = <int32_t>to
        moved, founder = node[i], g.founder[i]
        # A root is added to an emptied slot, so that one path serves both cases.
        old = 1 - root
        node[to].size = node[to].size * old + moved.size
        node[to].perimeter = node[to].perimeter * old + moved.perimeter
        node[count].lot = moved.lot
        g.founder[count] = founder
        g.joined[founder] = g.founder[to]
        blend(g.mean + to * width, old, g.mean + i * width, moved.size / node[to].size, width)
        count += root
    g.nodes = count


cdef void contract_edges(Graph *g) noexcept nogil:
    """Renumber the edges by ``parent``, and drop those that now lie inside a node."""
    cdef:
        int64_t e, kept = 0
        int32_t a, b
        float border
        Edge *edge = g.edge
        const int32_t *parent = g.parent
    for e in range(g.edges):
        a, b, border = parent[edge[e].low], parent[edge[e].high], edge[e].border
        edge[kept] = Edge(min(a, b), max(a, b), border)
        kept += a != b
        g.node[a].perimeter -= 2 * (a == b) * border
    g.edges = kept


cdef void pool_edges(Graph *g) noexcept nogil:
    """Group the edges by their low end, and add up parallel ones."""
    cdef:
        int64_t e, i
        int32_t at, fresh, low = -1, count = 0, group = 0
        Edge moved
        Edge *edge = g.edge
        Edge *spare = g.spare
        int32_t *tally = g.tally
    memset(tally, 0, g.nodes * sizeof(int32_t))
    for e in range(g.edges):
        tally[edge[e].low] += 1
    for i in range(g.nodes):
        tally[i], count = count, count + tally[i]
    for e in range(g.edges):
        at = tally[edge[e].low]
        tally[edge[e].low] = at + 1
        spare[at] = edge[e]

    # From here on, tally says where the last edge to each high end was put.
    memset(tally, 0xFF, g.nodes * sizeof(int32_t))
    count = 0
    for e in range(g.edges):
        moved = spare[e]
        group += (count - group) & -<int32_t>(moved.low != low)
        low, at = moved.low, tally[moved.high]
        fresh = at < group
        at += (count - at) & -fresh
        edge[count] = Edge(low, moved.high, 0)
        edge[at].border += moved.border
        tally[moved.high] = at
        count += fresh
    g.edges = count


cdef void begin_round(Graph *g) noexcept nogil:
    cdef int64_t i
    g.joins = 0
    for i in range(g.nodes):
        g.parent[i] = <int32_t>i
        g.node[i].sprawl = g.node[i].perimeter * sqrtf(g.node[i].size)
    if g.ring != NULL:
        make_rings(g)


cdef bint end_round(Graph *g) noexcept nogil:
    """Contract the graph; false if nothing was joined."""
    if g.joins == 0:
        return False
    contract_nodes(g)
    contract_edges(g)
    pool_edges(g)
    begin_round(g)
    return True


def words(records):
    """Records as plain numbers, which NumPy copies many times as fast."""
    return records.view(np.int32)


cdef void *address(array):
    cdef uint8_t[::1] raw = array.reshape(-1).view(np.uint8)
    return &raw[0]


cdef list carved(list parts):
    """Arrays, each given as (count, dtype), that start on cache lines of one piece of memory.

    The allocator keeps one large piece for the next block, where it would give up several.
    """
    sizes = [count * np.dtype(dtype).itemsize for count, dtype in parts]
    raw = np.empty(sum(sizes) + 64 * len(sizes), np.uint8)
    cdef int64_t at = 0
    arrays = []
    for size, (_, dtype) in zip(sizes, parts):
        at += -(<size_t>address(raw) + at) % 64
        arrays.append(raw[at : at + size].view(dtype))
        at += size
    return arrays


cdef class RegionGraph:
    """Regions with their means, sizes and shared borders. One thread may use it at a time."""

    cdef Graph g
    cdef int64_t originals
    cdef object mean, node, edge, sums, rings

    def __init__(self, int64_t nodes, int64_t edges, int64_t bands, bint with_sums=False):
        """An empty graph with room for so many nodes and edges."""
        if max(nodes, edges) >= 2**31 - 1:
            raise OverflowError("A region graph holds fewer than 2**31 nodes and edges.")
        self.g.width = (bands + LANES - 1) // LANES * LANES
        # One slot more than needed: loops without branches write just past the last item.
        nodes, edges = nodes + 1, edges + 1
        mean, self.node, self.edge, spare, best, numbers, self.sums = carved([
            (nodes * self.g.width, np.float32), (nodes, NODE), (edges, EDGE), (edges, EDGE),
            (nodes, np.uint64), (4 * nodes, np.int32), (nodes * self.g.width * with_sums, np.float64),
        ])
        mean[:] = words(self.node)[:] = numbers[:] = self.sums[:] = 0
        self.mean, numbers = mean.reshape(nodes, -1), numbers.reshape(4, -1)
        self.g.mean, self.g.node = <float *>address(self.mean), <Node *>address(self.node)
        self.g.edge, self.g.spare = <Edge *>address(self.edge), <Edge *>address(spare)
        self.g.best = <uint64_t *>address(best)
        self.g.parent = <int32_t *>address(numbers[1])
        self.g.tally = <int32_t *>address(numbers[2])
        self.g.founder = <int32_t *>address(numbers[3])
        self.g.joined = <int32_t *>address(numbers[0])

    cdef void start(self) noexcept nogil:
        cdef int64_t i
        self.originals = self.g.nodes
        for i in range(self.g.nodes):
            self.g.founder[i] = self.g.joined[i] = <int32_t>i
        pool_edges(&self.g)
        begin_round(&self.g)

    @staticmethod
    def of_labels(
        const float[:, :, :] values, const int32_t[:, ::1] labels, int64_t top, int64_t left
    ):
        """A node for each label from 0 up; -1 is nodata. ``top`` and ``left`` place the window."""
        cdef int64_t bands = values.shape[0], rows = values.shape[1], cols = values.shape[2]
        if (labels.shape[0], labels.shape[1]) != (rows, cols):
            raise ValueError("The values and their labels differ in shape.")
        if cols > 1 and values.strides[2] != sizeof(float):
            raise ValueError("Each row of values must be contiguous.")
        cdef:
            int64_t row, band, i, nodes = max(np.max(labels) + 1, 0)
            RegionGraph graph = RegionGraph(nodes, 2 * rows * cols, bands, True)
            Graph *g = &graph.g
            double[:, ::1] sums = graph.sums.reshape(nodes + 1, -1)
            const int32_t[::1] nothing = np.full(cols, -1, np.int32)
            const float[::1] zeros = np.zeros(cols, np.float32)
            size_t[::1] pointers = np.empty(g.width, np.uintp)
            const float **lines = <const float **>&pointers[0]
        g.nodes = nodes
        with nogil:
            for row in range(rows):
                for band in range(g.width):
                    lines[band] = &values[band, row, 0] if band < bands else &zeros[0]
                read_row(
                    g, lines, &labels[row, 0], &labels[row - 1, 0] if row else &nothing[0], cols,
                    top + row, left, &sums[0, 0],
                )
            for i in range(nodes):
                divide(g.mean + i * g.width, &sums[i, 0], max(g.node[i].size, 1), g.width)
            graph.start()
        return graph

    @staticmethod
    def of_tables(means, nodes, edges):
        """The inverse of :meth:`tables`. Parallel edges are added up."""
        cdef RegionGraph graph = RegionGraph(len(nodes), len(edges), means.shape[1])
        cdef int64_t e
        graph.g.nodes, graph.g.edges = len(nodes), len(edges)
        graph.mean[: len(nodes), : means.shape[1]] = means
        words(graph.node[: len(nodes)])[:] = words(np.ascontiguousarray(nodes, NODE))
        words(graph.edge[: len(edges)])[:] = words(np.ascontiguousarray(edges, EDGE))
        for e in range(graph.g.edges):
            if not 0 <= graph.g.edge[e].low < graph.g.edge[e].high < graph.g.nodes:
                raise ValueError("An edge must run from a node to a later one.")
        with nogil:
            graph.start()
        graph.heed_bars()
        return graph

    def bar(self, a, b):
        """Keep each of the nodes ``a`` apart from its neighbour in ``b``."""
        edges = self.edge[: self.g.edges]
        keys = np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
        edges["border"][np.isin(edges["low"].astype(np.int64) << 32 | edges["high"], keys)] = BARRED
        self.heed_bars()

    cdef heed_bars(self):
        cdef int64_t count = np.count_nonzero(self.edge["border"][: self.g.edges] > LEAST_BARRED)
        if count:
            by_node = np.zeros((2, self.g.nodes), np.int32)
            by_end = np.zeros((2, 2 * count), np.int32)
            self.rings = by_node, by_end
            self.g.ring = <int32_t *>address(by_node[0])
            self.g.ring_size = <int32_t *>address(by_node[1])
            self.g.next_in_ring = <int32_t *>address(by_end[0])
            self.g.barred_from = <int32_t *>address(by_end[1])
            make_rings(&self.g)

    def tables(self):
        """Copies of the means (node, padded band), the nodes and the edges."""
        nodes, edges = self.g.nodes, self.g.edges
        return (
            self.mean[:nodes].copy(),
            words(self.node[:nodes]).copy().view(NODE),
            words(self.edge[:edges]).copy().view(EDGE),
        )

    def __len__(self):
        return self.g.nodes

    def membership(self):
        """The present node of each original node. Nodes keep the order of their first members."""
        result = np.zeros(self.originals + 1, np.int32)
        cdef int32_t[::1] member = result
        with nogil:
            number_trees(self.g.joined, &member[0], self.originals)
        return result[: self.originals]

    def merge(
        self, *, float colour, float shape, float limit, float trifle, float dwarf, float max_size
    ):
        """Join regions to their cheapest neighbours while that costs less than ``limit``.

        The cost is ``colour`` times the added squared error plus ``shape`` times the added sprawl.
        The choice must be mutual, unless the cost is below ``trifle``, and the two may hold at most
        ``max_size`` pixels. A neighbour ``dwarf`` times as large is joined regardless.
        """
        cdef Rule rule = Rule(limit, trifle, dwarf, max_size)
        cdef Graph *g = &self.g
        cdef uint8_t[::1] state = np.empty(g.nodes + 1, np.uint8)
        cdef int64_t before
        with nogil:
            find_partners(g, colour, shape)
            while True:
                before = g.joins
                join_partners(g, &rule)
                if g.joins == before:
                    break
                if shape == 0 and g.ring == NULL and (g.joins - before) * FEW < g.nodes:
                    mend_partners(g, colour, &state[0])
                else:
                    end_round(g)
                    find_partners(g, colour, shape)
            end_round(g)

    def absorb(self, float min_size):
        """Join each region under ``min_size`` to the neighbour that adds least squared error."""
        cdef int64_t i
        cdef Graph *g = &self.g
        with nogil:
            while min_size > 1:
                find_partners(g, 1, 0)
                for i in range(g.nodes):
                    if g.node[i].size < min_size:
                        g.joins += join_trees(g, <int32_t>i, <int32_t>g.best[i])
                if not end_round(g):
                    break

    def join(self, const int32_t[::1] groups):
        """Join neighbours that have the same number in ``groups``."""
        cdef int64_t e
        cdef Graph *g = &self.g
        if groups.shape[0] != g.nodes:
            raise ValueError("Each node needs one group.")
        with nogil:
            for e in range(g.edges):
                if groups[g.edge[e].low] == groups[g.edge[e].high]:
                    g.joins += join_trees(g, g.edge[e].low, g.edge[e].high)
            end_round(g)
