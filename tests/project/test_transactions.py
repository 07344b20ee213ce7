"""Whatever happens during a change, the project is the old one or the new one, whole."""

import json
import shutil
import signal
import subprocess
import sys
import threading
from itertools import count

import pytest
import rasterio
from stripes import SAND, WATER, column, contents, where, write_rules, write_stripes

import obia
from obia.cover import COVER_CODES
from obia.project import transaction

resource = pytest.importorskip("resource", reason="needs POSIX limits, signals and fork")

WATER_RULE = where("class: water", "r.ndvi < 0.0")
OPTIONS = {"gain": 1, "offset": 0, "smoothing": "off", "only_rules": True}

# Runs a change once for each step number that it reads, in a forked process that sends itself a
# signal at that step. A step is any call that creates, renames or removes something in the project.
SABOTEUR = """
import os, sys
import obia.api.mapping, scipy.sparse.csgraph, pandas, pyogrio, jinja2
import obia.api.project, obia.pipeline.run, graphstore.embedded, pyarrow.acero, pyarrow.dataset
import obia.outputs.export, obia.layers.corrections, geopandas, pyproj, scipy.ndimage
change, signal = sys.argv[1], int(sys.argv[2])
def hook(event, args):
    global steps
    writes = event == "open" and isinstance(args[0], str) and args[2] & (os.O_WRONLY | os.O_RDWR)
    moves = event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir")
    if (writes or moves) and "victim" in str(args[0]):
        steps -= 1
        if steps == 0:
            os.kill(os.getpid(), signal)
for line in sys.stdin:
    if not (child := os.fork()):
        steps = int(line)
        sys.addaudithook(hook)
        try:
            exec(change)
        except KeyboardInterrupt:
            os._exit(130)
        os._exit(0 if steps > 0 else 130)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


def state(folder):
    """The cover by region, once the manifest, tables, engine and rasters are seen to agree."""
    with obia.open(folder) as project:
        cover = column(project, "cover")
        assert project.manifest["regions"] == len(cover)
        assert len(project.manifest["rules"]) == ("water" in cover)
        assert {*project.manifest["files"], "project.json", "notes.txt"} == set(contents(folder))
    with rasterio.open(folder / "cover.tif") as raster:
        assert list(raster.read(1)[0, ::6]) == [COVER_CODES[name] for name in cover]
    with rasterio.open(folder / "regions.tif") as raster:
        assert raster.read(1).max() == len(cover)
    return tuple(cover)


@pytest.mark.parametrize(
    ("command", "sent", "stride"),
    [("map", signal.SIGKILL, 5), ("rules", signal.SIGKILL, 3), ("map", signal.SIGINT, 11)],
)
def test_a_kill_at_any_step_leaves_the_old_project_or_the_new(
    stripes, tmp_path, command, sent, stride
):
    (stripes.path / "notes.txt").write_text("mine")
    pack = str(write_rules(tmp_path / "pack", water=WATER_RULE))
    scene = str(write_stripes(tmp_path / "other.tif", (SAND, WATER)))
    victim = tmp_path / "victim"
    change = {
        "map": f"obia.map({scene!r}, {str(victim)!r}, rules={pack!r}, overwrite=True, **{OPTIONS})",
        "rules": f"obia.open({str(victim)!r}).rules({pack!r})",
    }[command]
    seen = []
    arguments = [sys.executable, "-P", "-c", SABOTEUR, change, str(int(sent))]
    with subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as run:
        for step in count(1, stride):
            shutil.rmtree(victim, ignore_errors=True)
            shutil.copytree(stripes.path, victim)
            print(step, file=run.stdin, flush=True)
            status = int(run.stdout.readline())
            assert status in (0, 130, -signal.SIGKILL)
            seen.append(state(victim))
            if status == 0:
                break
    old, new = state(stripes.path), seen[-1]
    assert old != new
    assert seen == [old] * seen.count(old) + [new] * seen.count(new)
    assert seen.count(old) > 2
    assert seen.count(new) > 1, "no kill fell after the commit"


@pytest.mark.parametrize("limit", [100, 20_000, 60_000])
def test_a_disk_that_takes_no_more_leaves_the_project_as_it_was(stripes, tmp_path, limit):
    pack = write_rules(tmp_path / "pack", water=WATER_RULE)
    before = contents(stripes.path)
    result = subprocess.run(
        [sys.executable, "-P", "-m", "obia.cli", "rules", stripes.path, pack],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 1
    assert "unchanged" in result.stderr
    assert "Traceback" not in result.stderr
    assert contents(stripes.path) == before


def test_overwrite_is_needed_and_keeps_the_users_files(stripes, tmp_path):
    scene = write_stripes(tmp_path / "other.tif", (SAND, WATER))
    (stripes.path / "graph" / "notes.txt").write_text("mine")
    before = contents(stripes.path)
    with pytest.raises(obia.ProjectError, match="--overwrite"):
        obia.map(scene, stripes.path, **OPTIONS)
    assert contents(stripes.path) == before
    obia.map(scene, stripes.path, overwrite=True, **OPTIONS)
    assert column(stripes, "id") == [1, 2]
    assert (stripes.path / "graph" / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["thesis.docx", "project.json"])
def test_overwrite_never_replaces_another_folder(tmp_path, name):
    folder = tmp_path / "documents"
    folder.mkdir()
    (folder / name).write_text('{"format_version": 1}')
    with pytest.raises(obia.ProjectError, match="not an obia project"):
        obia.map(write_stripes(tmp_path / "s.tif"), folder, overwrite=True, **OPTIONS)
    assert [path.name for path in folder.iterdir()] == [name]


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    pack = write_rules(tmp_path / "pack", bad=where("cue: a", "r.nri > 0.0"))
    with pytest.raises(obia.RuleError):
        obia.map(write_stripes(tmp_path / "s.tif"), tmp_path / "new" / "out", rules=pack, **OPTIONS)
    assert not (tmp_path / "new").exists()


def test_a_second_writer_is_refused_while_readers_go_on(stripes):
    with transaction.staging(stripes.path):
        assert len(column(stripes, "id")) == 6
        with pytest.raises(obia.ProjectError, match="Another process is changing"):
            stripes.rules()


def test_a_reader_beside_a_writer_sees_only_whole_states(stripes, tmp_path):
    pack = write_rules(tmp_path / "pack", water=WATER_RULE)
    writer = threading.Thread(target=obia.open(stripes.path).rules, args=[pack])
    writer.start()
    seen = set()
    while True:
        finished = not writer.is_alive()
        seen.add((column(stripes, "cover")[0], len(column(stripes, "id"))))
        if finished:
            break
    assert seen == {("unknown", 6), ("water", 6)}


def edit_manifest(folder, **changes):
    path = folder / "project.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_newer_format_is_refused_with_advice(stripes):
    edit_manifest(stripes.path, format_version=99)
    with pytest.raises(obia.ProjectError, match=r"format_version 99.*Upgrade"):
        obia.open(stripes.path)


def test_a_manifest_cannot_have_outside_files_removed(stripes, tmp_path):
    scene = write_stripes(tmp_path / "keep.tif")
    edit_manifest(stripes.path, files=["../keep.tif", str(scene)])
    obia.map(scene, stripes.path, overwrite=True, **OPTIONS)
    assert scene.exists()


def test_a_moved_project_needs_neither_its_private_folder_nor_its_source(stripes, tmp_path):
    moved = shutil.move(stripes.path, tmp_path / 'l\'été "2000"')
    shutil.rmtree(moved / ".obia")
    with obia.open(moved) as project:
        project.rules(write_rules(tmp_path / "pack", water=WATER_RULE))
        assert column(project, "cover")[0] == "water"
