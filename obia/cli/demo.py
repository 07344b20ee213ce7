"""obia demo"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import obia
from obia.cli.console import print_table, showing_progress
from obia.cli.ending import print_summary

_QUESTION = """\
// Which are the largest lakes, and how many metres of their shore are wooded?
MATCH (lake:Feature {kind: 'lake'})<-[:PART_OF]-(:Region)-[t:TOUCHES]-(:Region {cover: 'trees'})
RETURN lake.id AS id, lake.area_m2 / 10000.0 AS hectares, sum(t.border_m) AS wooded_shore_m
ORDER BY hectares DESC LIMIT 5"""


def command(
    *, out: Annotated[Path, Parameter(alias="-o")] = Path("obia-demo"), overwrite: bool = False
) -> None:
    """Map the shipped Landsat 7 scene of Raleigh, and ask it a question.

    Parameters
    ----------
    out
        The project folder to write.
    overwrite
        Replace an existing project.
    """
    with showing_progress() as progress:
        project = obia.demo(out, overwrite=overwrite, progress=progress)
    with project:
        answer = project.query_arrow(_QUESTION)
    print_table(
        f"{_QUESTION}\n", answer.column_names, [list(r.values()) for r in answer.to_pylist()]
    )
    print()
    print_summary(out)
    print(f"To ask your own questions: obia serve {out}")
