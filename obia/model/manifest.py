"""``project.json``: what a project is, and how an earlier format is brought up to date."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NotRequired, TypedDict

import msgspec
from msgspec import Meta, Struct

from obia.errors import InputError, ProjectError, damaged
from obia.model.layers import LayerRecord, labels_of_layers
from obia.model.nodes import scheme_properties
from obia.model.packs import PACKS, SATELLITE
from obia.text import read_text

MANIFEST = "project.json"
FORMAT = "obia-graph"
FORMAT_VERSION = 2

_LIMIT_BYTES = 256 * 2**20

Json = dict[str, Any]
Positive = Annotated[int, Meta(gt=0)]


class Server(Struct):
    url: str
    database: str | None


class RuleRecord(Struct):
    """A rule's text, and what became of it when it last ran."""

    name: str
    kind: str
    target: str
    scheme: str
    file: str
    purpose: str
    parameters: Json
    reads: list[str]
    cypher: str
    matches: int = 0
    #: Why it did not run, if it did not.
    skipped: str | None = None
    #: What the scene lacked for the rule, or for some of its tests.
    lacking: list[str] = []
    dropped_tests: list[str] = []
    passes: int = 0
    seconds: float = 0.0
    #: False if it repeats, and its last pass still changed something.
    settled: bool = True

    @property
    def is_shipped(self) -> bool:
        """A user's rule has an absolute path."""
        return self.file.startswith("queries/")


#: Of a layer. It is part of a file's name, and a manifest may come from anyone.
Name = Annotated[str, Meta(pattern=r"\A[A-Za-z_][A-Za-z0-9_]*\Z")]
#: Among the results, that of ``train --scheme cover``.
REFIT = "refit"


class Declared(Struct):
    """A property that the user added."""

    unit: str
    meaning: str
    owner: str


class PairRecord(Struct, kw_only=True):
    """The earlier date of a change project, and how it was brought to the later."""

    #: What was read, as in ``source``.
    source: Json
    #: Of the earlier scene and of the later.
    names: tuple[str, str]
    dates: tuple[str | None, str | None]
    #: The rows and columns by which it was moved.
    shift: tuple[float, float]
    #: For each band, ``before_BAND`` is gain * reflectance + offset, and any uneven haze.
    gain: list[float]
    offset: list[float]
    notes: list[str]
    #: What came of the rules that ran on the earlier date alone.
    rules: list[RuleRecord] = []
    estimates: dict[str, float] = {}
    written: list[str] = []


class Manifest(Struct, kw_only=True):
    scene: str
    #: What was read and how: see ``Scene.describe``.
    source: Json
    grid: Json
    bands: list[str]
    segmentation: Json
    #: Which of the shipped rules it was mapped with, and so what was measured.
    pack: str = SATELLITE
    #: Only in a change project, whose other fields are of the later date.
    pair: PairRecord | None = None
    #: Where the graph is kept and queried, if not in the embedded engine.
    store: Server | None
    regions: int
    #: Names one state of the graph, by which an engine knows that it is up to date.
    revision: str
    rules: list[RuleRecord]
    settings: dict[str, str]
    #: The settings that ``train --scheme cover`` made, each with the one that it replaced, or "".
    refitted: dict[str, str] = {}
    estimates: dict[str, float]
    #: By label: the properties that rules wrote, and those from ``set_property``.
    written: dict[str, list[str]]
    properties: dict[str, list[str]] = {}
    declared: dict[str, dict[str, Declared]] = {}
    layers: dict[Name, LayerRecord] = {}
    #: The user's borders and segments.
    guides: dict[Name, LayerRecord] = {}
    #: What clustering, training and assessing last reported.
    results: dict[str, Json]
    warnings: list[str] = []
    #: The project's own files. Any other in its folder is the user's.
    files: list[str]
    #: To tell that a file is another project's: each table's rows, and the CRC of regions.tif.
    checks: dict[str, int] = {}
    #: The bytes of each table. One that another program has rewritten is checked further.
    sizes: dict[str, int] = {}
    #: What may have changed since the rules that read it ran.
    outdated: list[str] = []
    #: The steps and rules that the last change ran, and the seconds that each step last took.
    last_run: list[str] = []
    timings: dict[str, float] = {}
    #: Keys that someone else put in the file.
    others: Json = {}

    @property
    def fingerprint(self) -> str:
        return self.source["fingerprint"]

    @property
    def feature_kinds(self) -> set[str]:
        return {rule.target for rule in self.rules if rule.kind == "feature"}

    @property
    def layer_labels(self) -> tuple[str, ...]:
        return labels_of_layers(self.layers.items())

    def text(self) -> str:
        fields = msgspec.structs.asdict(self)
        whole = {"format": FORMAT, "format_version": FORMAT_VERSION} | fields.pop("others") | fields
        return json.dumps(whole, indent=1, allow_nan=False, default=msgspec.structs.asdict)


# The parts of the manifest's plain values that the code relies on.
class _Scaling(TypedDict):
    note: str


class _Table(TypedDict):
    title: str
    columns: list[str]
    rows: list[list[Any]]


class _Source(TypedDict):
    path: str | None
    fingerprint: str
    scaling: _Scaling
    warnings: list[str]


class _Grid(TypedDict):
    height: Positive
    width: Positive
    transform: tuple[float, float, float, float, float, float]
    crs: str | None


class _Result(TypedDict):
    title: str
    notes: list[str]
    tables: list[_Table]
    images: list[str]
    features: NotRequired[list[str]]


class _Parts(TypedDict):
    source: _Source
    grid: _Grid
    regions: Positive
    results: dict[str, _Result]


def _from_format_1(data: Json) -> None:
    """Training, clustering and ``set_property`` did not run the rules that read their results."""
    signatures = [name for name in data["files"] if name.endswith("_signatures.json")]
    schemes = [name.removesuffix("_signatures.json") for name in signatures]
    schemes += ["subclass"] * ("clusters" in data["results"])
    names = {name for scheme in schemes for name in scheme_properties(scheme)}
    names.update(*data.get("properties", {}).values())
    data["outdated"] = sorted(
        names.intersection(n for rule in data["rules"] for n in rule["reads"])
    )
    if schemes and any("IS_A" in rule["cypher"] for rule in data["rules"]):
        data["outdated"].append(":Class")


#: Each changes the JSON of one format into that of the next. The file stays until it is written.
MIGRATIONS: dict[int, Callable[[Json], None]] = {1: _from_format_1}


class NotAProject(ProjectError):
    """The folder holds no manifest that this program can use."""


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        what = f"it has no {MANIFEST}" if folder.is_dir() else "there is no such folder"
        raise NotAProject(
            f"{folder} is not an obia project: {what}. Make one with: obia map SCENE -o {folder}"
        )
    try:
        data = json.loads(read_text(path, limit_bytes=_LIMIT_BYTES))
    except (ValueError, InputError, RecursionError) as error:
        raise NotAProject(str(damaged(path, error))) from None
    if not isinstance(data, dict) or data.pop("format", None) != FORMAT:
        raise NotAProject(f"{folder} is not an obia project: its {MANIFEST} is another program's.")
    version = data.pop("format_version", None)
    if type(version) is not int or version < 1:
        raise NotAProject(str(damaged(path, f"format_version is {version!r}")))
    if version > FORMAT_VERSION:
        raise ProjectError(
            f"{folder} has format_version {version}, made by a newer obia-graph; this one reads "
            f"up to {FORMAT_VERSION}. Upgrade obia-graph, or map the scene into another folder."
        )
    try:
        for earlier in range(version, FORMAT_VERSION):
            MIGRATIONS[earlier](data)
        known = set(Manifest.__struct_fields__) - {"others"}
        others = {key: value for key, value in data.items() if key not in known}
        manifest = msgspec.convert(data | {"others": others}, Manifest)
        msgspec.convert(data, _Parts)
        if manifest.pack not in PACKS:
            raise TypeError(f"there is no pack {manifest.pack!r}")
    except (msgspec.ValidationError, KeyError, TypeError, AttributeError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise NotAProject(str(damaged(path, fault))) from None
    return manifest
