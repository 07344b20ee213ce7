"""The workbench's server, asked as its page asks."""

import io
import json
import signal
import socket
import subprocess
import sys
import threading
import zipfile
import zlib
from http.client import HTTPConnection
from urllib.parse import urlsplit

import geopandas
import numpy as np
import psutil
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from runs import assert_same_map
from stripes import STRIPE_M2, column, contents, where

import obia
from obia.geotiff import created
from obia.grid import Grid
from obia.outputs.export import FORMATS
from obia.workbench import tiles

ENDLESS = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(sin(a * b)) AS s"


def request(url, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


def post(bench, name, /, extra=(), **arguments):
    body = json.dumps({"arguments": arguments, **dict(extra)})
    token = bench.url.partition("=")[2]
    response = request(bench.url, f"/api/{name}", body, Authorization=f"Bearer {token}")
    is_json = response.getheader("content-type") == "application/json"
    return json.loads(response.body) if is_json else response


def call(bench, name, /, **arguments):
    answer = post(bench, name, **arguments)
    assert "error" not in answer, answer
    return answer["result"]


def test_the_command_prints_its_address_first_and_ends_on_ctrl_c(farm):
    command = [sys.executable, "-m", "obia.cli", "serve", farm.path, "--no-browser", "--port", "0"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            url = server.stdout.readline().strip()
            assert request(url, "/?" + urlsplit(url).query).status == 200
            listening = [c for c in psutil.Process(server.pid).net_connections() if not c.raddr]
            assert [one.laddr for one in listening] == [("127.0.0.1", urlsplit(url).port)]
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait(30) == 0
        assert "Traceback" not in server.stderr.read()


def test_only_its_own_page_is_answered(bench):
    url, token = bench.url, urlsplit(bench.url).query
    port = urlsplit(url).port
    for path, body in ("/", None), ("/report.html", None), ("/api/scene", "{}"):
        assert request(url, f"{path}?{token}", body).status == 200
        assert request(url, f"{path}?{token}", body, Host=f"localhost:{port}").status == 200
        for query, headers in [
            ("", {}),
            ("token=wrong", {}),
            ("token=%C3%A9", {}),
            (token, {"Host": f"other.invalid:{port}"}),
            (token, {"Host": f"localhost.other.invalid:{port}"}),
            (token, {"Origin": "http://other.invalid"}),
            (token, {"Origin": f"http://127.0.0.1:{port + 1}"}),
            (token, {"Origin": "null"}),
        ]:
            assert request(url, f"{path}?{query}", body, **headers).status == 403, headers


def test_no_file_outside_the_project_is_served(bench, farm, tmp_path):
    (tmp_path / "secret.txt").write_text("secret")
    token = urlsplit(bench.url).query
    for path in (
        "/../secret.txt",
        "/%2e%2e/secret.txt",
        f"/{tmp_path}/secret.txt",
        "/project.json",
    ):
        assert request(bench.url, f"{path}?{token}").status == 404
    patch = {"x": 0, "y": 0, "dx": 1, "dy": 1, "size": 4}
    assert "no raster layer" in post(bench, "picture", name="../../secret", patch=patch)["error"]
    assert (
        "names no format" in post(bench, "export", cypher="RETURN 1", suffix="/../x.csv")["error"]
    )
    edit = {"texts": {"../outside": where("cue: is_any")}}
    assert "cannot name a rule" in post(bench, "keep", edit=edit)["error"]
    (farm.path / "report.html").unlink()
    (farm.path / "report.html").symlink_to(tmp_path / "secret.txt")
    assert b"leads out of the project" in request(bench.url, f"/report.html?{token}").body


def test_bad_calls_and_ports_get_one_clear_error(bench, farm):
    assert post(bench, "nothing").status == 404
    assert post(bench, "region", id="one").status == 400
    assert post(bench, "region", number=1).status == 400
    assert (
        post(bench, "units", patch={"x": 0, "y": 0, "dx": 1, "dy": 1, "size": 10**6}).status == 400
    )
    assert post(bench, "region", id=7)["error"] == "There is no region 7: ids run from 1 to 6."
    assert "line 2" in post(bench, "query", cypher="MATCH (r:Region)\nDELETE r")["error"]
    with pytest.raises(obia.InputError, match=r"Cannot listen on port .*in use"):
        farm.serve(port=urlsplit(bench.url).port, browser=False)
    with pytest.raises(obia.InputError, match="0 to 65535"):
        farm.serve(port=70000, browser=False)
    bench.close()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", urlsplit(bench.url).port))


@pytest.mark.parametrize("name", ["query", "preview", "keep"])
def test_a_call_can_be_cancelled_and_changes_nothing(bench, farm, name):
    rule = f"// estimate: s\n{ENDLESS}"
    arguments = {"cypher": ENDLESS} if name == "query" else {"edit": {"texts": {"slow": rule}}}
    before = contents(farm.path)
    threading.Timer(0.5, post, (bench, "cancel"), {"job": "mine"}).start()
    assert post(bench, name, {"job": "mine"}, **arguments)["error"] == "The query was stopped."
    assert contents(farm.path) == before
    assert call(bench, "query", cypher="RETURN 1 AS one")["page"]["rows"] == [[1]]


def test_a_page_that_is_behind_the_project_changes_nothing(bench, farm):
    seen = {"revision": call(bench, "scene")["revision"]}
    answer = call(bench, "query", cypher="MATCH (p:Patch) RETURN p")["answer"]
    farm.rules(parameters={"leafy": 0.87})
    assert post(bench, "correct", seen, to="water", region=2) == {"stale": True}
    assert "out of date" in post(bench, "locate", answer=answer, row=0)["error"]
    assert farm.corrections().empty


def test_cells_say_what_the_values_are(bench):
    cypher = """MATCH p = (a:Region {id: 1})-[t:TOUCHES]->(b:Region)
        RETURN a, t, p, [b] AS list, {k: 'v', n: null} AS map, 9007199254740993 AS big,
          0.0 / 0.0 AS nan, true AS yes, null AS nothing, 0.5 AS half"""
    assert call(bench, "query", cypher=cypher)["page"]["rows"] == [
        [
            *("Region 1", "Region 1 -TOUCHES-> Region 2", "Region 1 - Region 2", "[Region 2]"),
            *('{k: "v", n: null}', "9007199254740993", "NaN", "true", None, 0.5),
        ]
    ]
    numbers = call(bench, "query", cypher="UNWIND range(0, 249) AS n RETURN n")
    assert (numbers["count"], numbers["isDrawn"]) == (250, False)
    assert call(bench, "page", answer=numbers["answer"], row=217)["rows"][17] == [217]


def test_an_answer_is_downloaded_in_every_format(bench, farm, tmp_path):
    cypher = "MATCH (r:Region {cover: 'trees'}) RETURN r, 2 * r.id AS twice"
    for suffix in (suffix for suffixes in FORMATS.values() for suffix in suffixes):
        response = post(bench, "export", cypher=cypher, suffix=suffix)
        name = response.getheader("content-disposition").split('"')[1]
        body = response.body
        if name.endswith(".zip"):
            body = zipfile.ZipFile(io.BytesIO(body)).read(f"answer{suffix}")
        (tmp_path / name).write_bytes(response.body)
        if suffix in (".gpkg", ".shp"):
            assert geopandas.read_file(tmp_path / name, layer=0)["twice"].tolist() == [4, 6, 10]
        else:
            assert body == farm.export(tmp_path / f"answer{suffix}", query=cypher).read_bytes()


def test_tiles_hold_the_projects_own_pixels(bench, farm):
    patch = {"x": -2, "y": 0, "dx": 1, "dy": 1, "size": 40}
    ids = np.frombuffer(zlib.decompress(post(bench, "units", patch=patch).body), "<u4")
    assert ids[:40].tolist() == [0, 0, *np.repeat(range(1, 7), 6), 0, 0]

    def picture(name):
        return np.asarray(
            Image.open(io.BytesIO(post(bench, "picture", name=name, patch=patch).body))
        )

    with rasterio.open(farm.path / "preview.tif") as raster:
        assert np.array_equal(picture(0)[:12, 2:38], raster.read().transpose(1, 2, 0))
    assert call(bench, "picture_key", name="depth")["range"] == [1, 6]
    ends = picture("depth")[0, [2, 37], :3]
    assert [bytes(end).hex() for end in ends] == ["440154", "fde725"]
    key = call(bench, "picture_key", name="soil")
    assert key["names"] == ["7", "20"]
    assert ["#" + bytes(end).hex() for end in picture("soil")[0, [2, 37], :3]] == key["colours"]


@pytest.fixture(scope="module")
def numbered(tmp_path_factory):
    """A raster that is too large to keep whole, in which each pixel has a number of its own."""
    grid = Grid.from_json(
        {"height": 301, "width": 523, "transform": [1, 0, 0, 0, -1, 0], "crs": None}
    )
    path, values = (
        tmp_path_factory.mktemp("tiles") / "ids.tif",
        np.arange(301 * 523).reshape(301, 523),
    )
    with created(path, grid, dtype="uint32") as raster:
        raster.write(values.astype("uint32"), 1)
    with pytest.MonkeyPatch.context() as patching:
        patching.setattr(tiles, "_KEPT_PIXELS", 20_000)
        yield tiles.Pyramid(path, grid, is_photo=False)


@given(
    start=st.tuples(st.floats(-50, 550), st.floats(-50, 350)),
    step=st.sampled_from([0.125, 0.5, 1, 2, 4, 16]),
    signs=st.tuples(st.sampled_from([1, -1]), st.sampled_from([1, -1, 1.5])),
)
def test_a_tile_shows_a_pixel_from_under_each_of_its_own(numbered, start, step, signs):
    patch = tiles.Patch(*start, step * signs[0], step * signs[1], 32)
    values, inside = numbered.read(patch)
    cols, rows = np.meshgrid(
        *(np.floor(a + (np.arange(32) + 0.5) * step * s) for a, s in zip(start, signs, strict=True))
    )
    assert np.array_equal(inside, (rows >= 0) & (rows < 301) & (cols >= 0) & (cols < 523))
    for found, due in zip(np.divmod(values[..., 0], 523), (rows, cols), strict=True):
        assert (np.abs(found - due)[inside] < max(step, 1)).all()


@pytest.mark.parametrize(
    ("cypher", "ids"),
    [
        (
            "// param most = 0.87\nMATCH (r:Region) WHERE 0.5 < r.ndvi < $most RETURN r;",
            [2, 5],
        ),
        (
            "MATCH (r:Region) RETURN r.id, r.nir * 2 ORDER BY r.nir * 2 DESC LIMIT 2 // Last.",
            [3, 6],
        ),
        ("MATCH (r:Region)--(n:Region) RETURN r, count(n) ORDER BY count(n), r.id LIMIT 2", [1, 6]),
        ("MATCH (r:Region {id: 4})-[:TOUCHES]-(n:Region) RETURN n.id AS id", [3, 5]),
        ("MATCH (r:Region {id: 1}) RETURN * UNION MATCH (r:Region {id: 4}) RETURN r", [1, 4]),
    ],
)
def test_a_query_saved_as_a_cue_or_a_feature_holds_what_it_returned(bench, farm, cypher, ids):
    texts = {
        kind: call(bench, "draft", cypher=cypher, kind=kind, name=f"my_{kind}")
        for kind in ("cue", "feature")
    }
    call(bench, "keep", edit={"texts": texts})
    for pattern in ("(r:Region) WHERE r.my_cue", "(r:Region)-[:PART_OF]->(:MyFeature)"):
        assert farm.query(f"MATCH {pattern} RETURN r.id AS id ORDER BY id").id.tolist() == ids


def test_a_preview_is_what_keeping_does_and_undo_takes_it_back(bench, farm, _farm):
    before, edit = contents(farm.path), {"parameters": {"leafy": "0.87"}}
    cover, *others = call(bench, "preview", edit=edit)["differences"]
    assert contents(farm.path) == before
    lost = {"before": "trees", "after": "unknown", "regions": 2, "area_m2": 2 * STRIPE_M2}
    assert (cover["subject"], cover["moves"]) == ("cover", [lost])
    assert [(one["subject"], one["counts"]) for one in others] == [("buffer features", [1, 0])]

    call(bench, "keep", edit=edit)
    assert column(farm, "cover") == ["water", "unknown", "trees", "bare", "unknown", "bare"]
    assert call(bench, "correct", to="water", region=4, cell=[20.2, 3.9]) == 1
    assert farm.corrections()["shape"].tolist() == ["point"]
    removed = post(bench, "keep", edit={"remove": ["buffer"]})
    assert "set_aside" in removed["warnings"][0]
    titles = [call(bench, "undo") for _ in range(3)]
    assert titles == ["the change to buffer", "the correction to water", "the change to leafy"]
    assert post(bench, "undo")["error"] == "There is nothing to undo."
    assert farm.manifest["settings"] == {}
    assert_same_map(farm.path, _farm, any_order=True)


def test_undo_leaves_a_later_change_from_elsewhere_alone(bench, farm):
    call(bench, "correct", to="water", region=4)
    farm.correct(query="MATCH (r:Region {id: 5}) RETURN r", to="snow")
    assert call(bench, "state")["undo"] is None
    assert "nothing to undo" in post(bench, "undo")["error"]
    assert len(farm.corrections()) == 2


def test_every_example_runs_and_finds_something(bench, demo_project):
    with obia.open(demo_project).serve(port=0, browser=False, wait=False) as demo:
        for one in (bench, demo):
            examples = call(one, "scene")["examples"]
            assert len(examples) > 5
            assert [text for text in examples if not call(one, "query", cypher=text)["count"]] == []
