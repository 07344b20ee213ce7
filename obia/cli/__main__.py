"""``python -m obia.cli`` is the obia command."""

from obia.cli import run

run()
