"""A quick run of benchmarks/differential.py, and the judges of it and of benchmarks/tck.py."""

from collections import Counter

import differential
import tck

FEATURE = '''Feature: Ours
  Scenario Outline: [1] Ages
    Given an empty graph
    And having executed:
      """
      CREATE (:Tree {age: 3})-[:SHADES]->({age: 1})
      """
    When executing query:
      """
      MATCH (a)-->(b) RETURN <value> AS v
      """
    Then the result should be, in any order:
      | v        |
      | <result> |

    Examples:
      | value         | result           |
      | a             | (:Tree {age: 3}) |
      | a.age - b.age | 2                |
      | a.age - b.age | 2.0              |
      | b             | (:Tree {age: 1}) |
      | date()        | 2                |
'''


def test_random_queries_get_neo4js_answers(neo4j_url):
    with differential.both_engines(neo4j_url) as engines:
        judged = [differential.judge(engines, seed) for seed in range(100)]
    assert [cypher for verdict, cypher, _ in judged if differential.DIFFERENT in verdict] == []
    counts = Counter((verdict, has_rows) for verdict, _, has_rows in judged)
    assert counts[differential.SAME, True] > 40
    assert counts[differential.SAME, True] + counts[differential.SAME, False] > 94


def test_the_comparison_sees_order_kind_and_repeats():
    def verdict(ours, theirs, is_sorted=False):
        return differential.verdict(ours, theirs, is_sorted=is_sorted)

    assert verdict([[0.1 + 0.2], [None]], [[None], [0.3]]) == differential.SAME
    assert verdict([[1.0], [2.0]], [[2.0], [1.0]], is_sorted=True) == differential.DIFFERENT
    assert verdict([[[1]]], [[[1.0]]]) == differential.DIFFERENT
    assert verdict([[1.0], [1.0]], [[1.0]]) == differential.DIFFERENT


def test_the_tck_runner_tells_right_from_wrong_and_refused(tmp_path):
    (tmp_path / "features/ours").mkdir(parents=True)
    (tmp_path / "features/ours/Ours.feature").write_text(FEATURE)
    verdicts = [tck.run(scenario)[0] for scenario in tck.scenarios(tmp_path)]
    assert verdicts == ["right", "right", "wrong", "wrong", "refused"]
