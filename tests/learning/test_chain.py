"""Zandonella's chain, from training sets to classes, on planted ground."""

import numpy as np
import pytest
from learning.test_train import TRUTH, VALID, boxes, classes

from obia.cli import main
from obia.clustering.signatures import Signature
from obia.clustering.zandonella import DISTANCES, Change, History, zandonella
from obia.errors import InputError
from obia.training.fates import fates, name_of

PINE = "r.nir > 0.2 AND r.nir < 0.33"
STRIP = {"lake": "r.nir < 0.15", "pine": PINE, "oak": "r.nir > 0.5", "sand": "r.red > 0.2"}


def regions(**conditions):
    return {name: f"MATCH (r:Region) WHERE {c} RETURN r.id" for name, c in conditions.items()}


def twins():
    """The pines are sampled twice, under two names."""
    return regions(
        **STRIP | {"pine": f"{PINE} AND r.id % 2 = 0", "fir": f"{PINE} AND r.id % 2 = 1"}
    )


def planted(*clouds):
    """Unit normal clouds from (x, y, count); their labels; and a signature for each."""
    labels = np.repeat(np.arange(len(clouds)), [count for *_, count in clouds])
    centres = np.array(clouds, float)[:, :2]
    points = centres[labels] + np.random.default_rng(0).normal(size=(len(labels), 2))
    return points, labels, [Signature(centre + 0.5, np.eye(2), 5) for centre in centres]


@pytest.mark.parametrize("distance", DISTANCES)
def test_distinct_classes_keep_their_names(fields, distance):
    result = fields.train(boxes(), method="zandonella", distance=distance)
    assert (classes(fields) == TRUTH)[VALID].all()
    assert result["distinct"]
    assert "No class was fused or removed." in result["notes"]
    assert result.table("Improved").converged[0]


def test_twins_are_fused_under_both_names(fields):
    result = fields.train(twins(), method="zandonella", reject=1e-6)
    assert (classes(fields) == np.where(TRUTH == "pine", "fir+pine", TRUTH))[VALID].all()
    assert result["classes"] == ["fir+pine", "lake", "oak", "sand"]
    assert result.table("Classes")["class"].tolist() == result["classes"]
    assert "not distinct: fir and pine" in result["notes"][0]
    [note] = [note for note in result["notes"] if note.startswith("Fused fir and pine as fir+pine")]
    assert note.endswith("is under 0.69.")  # 1.55 / sqrt(3 + 2)
    seconds = fields.query("MATCH (r:Region) RETURN r.trained_runner_up AS name").name
    assert set(seconds) <= set(result["classes"])


@pytest.mark.parametrize("options", [{"fusion": "none"}, {"fuse_below": 0.01}])
def test_twins_stay_apart_if_asked(fields, options):
    fields.train(twins(), method="zandonella", keep_scattered=True, **options)
    assert set(classes(fields)[TRUTH == "pine"]) == {"fir", "pine"}


def test_the_command_can_fuse_all_into_one(fields, tmp_path, capsys):
    boxes().to_file(tmp_path / "s.gpkg")
    words = ["train", str(fields.path), str(tmp_path / "s.gpkg"), "--method", "zandonella"]
    assert main([*words, "--fuse-below", "1000"]) == 0
    assert set(classes(fields)[VALID]) == {"lake+oak+pine+sand"}
    assert "Only lake+oak+pine+sand is left" in capsys.readouterr().out


def test_saved_signatures_start_it_too(fields, tmp_path):
    fields.train(boxes(), save=tmp_path / "s.json", judge_only=True)
    fields.train(tmp_path / "s.json", method="zandonella")
    assert (classes(fields) == TRUTH)[VALID].all()


def test_a_class_that_leaves_its_samples_is_pointed_out(fields):
    """The second class of pines is the nearest to the oaks, which have no samples."""
    samples = regions(
        lake=STRIP["lake"],
        sand=STRIP["sand"],
        pine=f"{PINE} AND r.nir < 0.28",
        fir=f"{PINE} AND r.nir > 0.28",
    )
    result = fields.train(samples, method="zandonella")
    assert set(classes(fields)[TRUTH == "oak"]) == {"fir"}
    [note] = [note for note in result["notes"] if "drifted" in note]
    assert "fir has drifted: it holds only 0%" in note


def test_each_change_is_traced_to_its_starting_classes():
    points, truth, start = planted((40, 0, 3), (0, 0, 300), (20, 0, 300), (0, 0, 300), (0, 20, 300))
    start[3] = Signature(np.array([-0.5, 0]), np.eye(2), 5)
    start.append(Signature(np.array([-90.0, 0]), np.eye(2), 5))
    places = np.random.default_rng(1).random((len(points), 2))
    places[:, 0] += truth == 2
    places[truth == 4, 0] += np.arange(300) % 3 == 0  # Two thirds of the others lie in the west.
    labels, history = zandonella(points, places=places, start=start)
    assert [change[:2] for change in history.changes] == [
        ("tiny", ((5,),)),
        ("tiny", ((0,),)),
        ("fused", ((1,), (3,))),
        ("scattered", ((4,),)),
    ]
    # Each half of a normal class has its mean 0.798 out and a deviation of 0.603; sqrt(2 + 2) = 2.
    assert [c.figure for c in history.changes[:3]] == pytest.approx([0, 3, 0.662], abs=0.04)
    assert history.origins == [(1, 3), (2,)]
    assert (labels == np.isin(truth, [0, 2])).all()


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize(("sea_pixels", "left"), [(5000, [(0,), (1,)]), (1, [(0,)])])
def test_one_region_is_a_class_only_if_it_is_vast(distance, sea_pixels, left):
    points, truth, start = planted((0, 0, 150), (20, 0, 1))
    pixels, places = np.where(truth, sea_pixels, 10.0), points[:, ::-1]
    assert zandonella(points, pixels, places, start=start, distance=distance)[1].origins == left


@pytest.mark.parametrize(("variance", "left"), [(1.0, [(0, 1)]), (0.04, [(0,), (1,)])])
def test_halves_of_one_cloud_fuse_only_if_their_samples_overlap(variance, left):
    """The samples' Swain-Fu distance is 2 / (2 * 2 * deviation): 0.5 or 2.5, against 0.775."""
    start = [Signature(np.array([x, 0.0]), variance * np.eye(2), 5) for x in (-1, 1)]
    assert zandonella(planted((0, 0, 600))[0], start=start)[1].origins == left


@pytest.mark.parametrize("counts", [(500, 100), (100, 500)])
def test_of_two_mingled_classes_the_smaller_is_the_scattered_one(counts):
    points, _, start = planted((0, 0, counts[0]), (20, 0, counts[1]))
    places = np.random.default_rng(1).random((len(points), 2))
    assert zandonella(points, places=places, start=start)[1].origins == [(np.argmax(counts),)]


def test_each_change_is_put_in_words():
    changes = [
        Change("tiny", ((4,),), 0),
        Change("tiny", ((3,),), 2),
        Change("fused", ((0,), (1,)), 0.4),
        Change("scattered", ((0, 1),), 0.25),
    ]
    history = History(6, [], [(2,), (5,)], changes, converged=True)
    assert fates(history, list("abcdef"), "hotelling", 0.5) == [
        "Removed e: every region is nearer to another class.",
        "Removed d: it is tiny, with 2 regions.",
        "Fused a and b as a+b: Hotelling's test cannot tell their means apart (p = 0.40).",
        "Removed a+b: its regions lie scattered at random (p = 0.25). --keep-scattered keeps it.",
    ]
    assert name_of((0, 2), ["a", "a+b", "b"]) == "(a+b)"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fusion": "none"}, "forest has no option fusion.* the method zandonella"),
        ({"method": "kmeans", "distance": "weighted"}, "kmeans has no option distance"),
        ({"method": "likelihood", "keep_scattered": True}, "no option keep-scattered"),
        ({"method": "zandonella", "distance": "far"}, "no choice for distance"),
        ({"method": "zandonella", "fuse_below": -1}, "is a distance"),
        ({"method": "zandonella", "fusion": "none", "fuse_below": 1}, "no option fuse-below"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(stripes, options, message):
    with pytest.raises(InputError, match=message):
        stripes.train({"wet": [1], "dry": [2]}, **options)
