"""Print the package's dependencies, and those of the extras named, for pip's -r.

Given the package itself, pip would compile the kernels before it fetched anything.
"""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]


def of_extras(extras: list[str]) -> Iterator[str]:
    for extra in extras:
        for requirement in PROJECT["optional-dependencies"][extra.strip()]:
            own = re.fullmatch(rf"{PROJECT['name']}\[(.*)\]", requirement)
            yield from of_extras(own[1].split(",")) if own else [requirement]


if __name__ == "__main__":
    print(*PROJECT["dependencies"], *of_extras(sys.argv[1:]), sep="\n")
