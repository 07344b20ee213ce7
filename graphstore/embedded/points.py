"""Points, in a plane or on the WGS84 sphere that Neo4j uses."""

from __future__ import annotations

from graphstore.embedded.functions import function
from graphstore.embedded.types import FLOAT, Type
from graphstore.embedded.values import (
    Mismatch,
    Value,
    any_null,
    as_float,
    boolean,
    choose,
    fail,
    is_null,
    let,
    literal,
    mismatch,
    null,
    pack,
    part,
    parts_of,
    strict,
    unless,
    unsupported,
)
from graphstore.errors import CypherError

_RADIUS_M = 6378140.0
_SRIDS = {"cartesian": 7203, "cartesian-3d": 9157, "wgs-84": 4326, "wgs-84-3d": 4979}
_PLANE, _SPHERE = ("x", "y", "z"), ("longitude", "latitude", "height")


def _crs(point: Value) -> str:
    return min(point.type.names)


def make_point(crs: str, *coordinates: Value) -> Value:
    """Null if a coordinate is. The fields have the names that a result shows."""
    on_sphere = crs.startswith("wgs")
    axes = (_SPHERE if on_sphere else _PLANE)[: len(coordinates)]
    kind = Type("point", tuple((axis, FLOAT) for axis in axes), names=frozenset([crs]))

    def build(x: Value, y: Value, *z: Value) -> Value:
        finite = " AND ".join(f"isfinite({value})" for value in (x, y, *z))
        cases = [(any_null(x, y, *z), null())]
        cases.append((f"NOT ({finite})", fail("A point's coordinates have to be finite.")))
        if on_sphere:
            cases.append((f"abs({y}) > 90", fail("A point's latitude is from -90 to 90.")))
            turns = f"sign({x}) * greatest(ceil((abs({x}) - 180) / 360), 0)"
            x = Value(f"({x} - 360 * {turns})", FLOAT)
        return choose(cases, pack(kind, dict(zip(axes, (x, y, *z), strict=True))))

    return let([as_float(value, "point()") for value in coordinates], build)


@function("point")
@strict
def _point(entries: Value) -> Value:
    if entries.kind != "map":
        raise mismatch("point()", entries)
    keys = set(entries.type.keys)
    names = _PLANE if {"x", "y"} <= keys else _SPHERE
    axes = [*names[:2], *sorted(keys & {"z", names[2]})[:1]]
    if not set(axes) <= keys:
        raise CypherError("point() takes a map with x and y, or with longitude and latitude.")
    if entries.type.names or keys - {*axes, "crs", "srid"} or {"crs", "srid"} <= keys:
        raise unsupported("point() of a map with other keys than its coordinates and crs or srid")
    crs = ("cartesian" if names == _PLANE else "wgs-84") + "-3d" * (len(axes) == 3)
    for key in keys & {"crs", "srid"}:
        given = part(entries, key).constant
        fits = [n for n in _SRIDS if n.endswith("3d") == (len(axes) == 3) and n >= crs]
        crs = next((n for n in fits if given == _SRIDS[n] or str(given).lower() == n), "")
        if not crs:
            raise unsupported(f"point() with this {key}", f"Write one of {', '.join(fits)}.")
    return let([entries], lambda held: make_point(crs, *(part(held, axis) for axis in axes)))


def point_property(point: Value, name: str) -> Value:
    crs, name = _crs(point), name.lower()
    if name in ("crs", "srid"):
        return unless(is_null(point), literal(crs if name == "crs" else _SRIDS[crs]))
    axes = dict(zip(_PLANE, point.type.keys, strict=False))
    if axes.get(name, name) not in point.type.keys:
        raise Mismatch(f"A {crs} point has no {name}.")
    return part(point, axes.get(name, name))


@function("point.distance", 2)
@strict
def _distance(one: Value, other: Value) -> Value:
    if one.kind != "point" or other.kind != "point":
        raise mismatch("point.distance()", one, other)
    if one.type != other.type:
        return null(FLOAT)

    def measure(a: Value, b: Value) -> Value:
        ours, theirs = parts_of(a), parts_of(b)
        squares = [f"pow({p} - {q}, 2)" for p, q in zip(ours, theirs, strict=True)]
        if not _crs(a).startswith("wgs"):
            return Value(f"sqrt({' + '.join(squares)})", FLOAT)
        (x1, y1), (x2, y2) = ([f"radians({v})" for v in point[:2]] for point in (ours, theirs))
        north, east = f"sin(({y2} - {y1}) / 2)", f"sin(({x2} - {x1}) / 2)"
        alpha = f"pow({north}, 2) + cos({y1}) * cos({y2}) * pow({east}, 2)"
        angle = let(
            [Value(f"({alpha})", FLOAT)],
            lambda h: Value(f"2 * atan2(sqrt({h}), sqrt(1 - {h}))", FLOAT),
        )
        if len(ours) == 2:
            return Value(f"({literal(_RADIUS_M)} * {angle})", FLOAT)
        radius = f"({literal(_RADIUS_M)} + ({ours[2]} + {theirs[2]}) / 2)"
        return Value(f"sqrt(pow({radius} * {angle}, 2) + {squares[2]})", FLOAT)

    return let([one, other], measure)


@function("point.withinBBox", 3)
@strict
def _within(*points: Value) -> Value:
    if any(point.kind != "point" for point in points):
        raise mismatch("point.withinBBox()", *points)
    if len({point.type for point in points}) > 1:
        return null()

    def test(*held: Value) -> Value:
        axes = list(zip(*map(parts_of, held), strict=True))
        tests = [f"{at} BETWEEN {low} AND {high}" for at, low, high in axes]
        if _crs(held[0]).startswith("wgs"):
            at, west, east = axes[0]
            # A box whose west side is the greater crosses the antimeridian.
            tests[0] = f"({tests[0]} OR ({west} > {east} AND ({at} >= {west} OR {at} <= {east})))"
        return unless(any_null(*held), boolean(" AND ".join(tests)))

    return let(points, test)
