"""The ``%%cypher`` cell magic, which ``%load_ext obia`` adds."""

from typing import Any

import numpy as np
from IPython.core.error import UsageError
from IPython.core.magic import Magics, cell_magic, magics_class, no_var_expand
from IPython.core.magic_arguments import argument, magic_arguments, parse_argstring

from graphstore.cypher import parse
from graphstore.cypher.outline import outline_of
from obia.api.project import Project
from obia.errors import ObiaError
from obia.project.engines import store_errors


@magics_class
class CypherMagic(Magics):
    @cell_magic
    @no_var_expand
    @magic_arguments()
    @argument("project", nargs="?", help="a project variable or folder; by default the only one")
    @argument("-o", "--output", metavar="NAME", help="keep the table in this variable")
    @argument("-g", "--geometry", action="store_true", help="give a GeoDataFrame")
    @argument("-p", "--plot", action="store_true", help="draw the result over the scene")
    @argument("-e", "--explore", action="store_true", help="show it on an interactive map")
    def cypher(self, line: str, cell: str) -> Any:
        """Run the cell as read-only Cypher. A $parameter takes the variable of its name."""
        options = parse_argstring(self.cypher, line)
        assert self.shell is not None
        variables = self.shell.user_ns
        if options.output is not None and not options.output.isidentifier():
            raise UsageError(f"{options.output} cannot name a variable.")
        try:
            project = _project(options.project, variables)
            parameters = _parameters(cell, variables)
            table = None
            if options.output or not (options.plot or options.explore):
                table = project.query(cell, parameters, geometry=options.geometry)
            if options.output:
                variables[options.output] = table
            if options.plot:
                project.plot(query=cell, parameters=parameters)
            if options.explore:
                return project.explore(query=cell, parameters=parameters)
            return None if options.plot else table
        except ObiaError as error:
            # IPython shows this kind as one line, with no traceback.
            raise UsageError(str(error)) from None


def register(ipython: Any) -> None:
    ipython.register_magics(CypherMagic)


def _project(name: str | None, variables: dict[str, Any]) -> Project:
    projects = {
        key: value
        for key, value in variables.items()
        if isinstance(value, Project) and not key.startswith("_")
    }
    if name is not None:
        return projects.get(name) or Project(name.strip("\"'"))
    if not projects:
        raise UsageError('No project is open. First run: project = obia.open("FOLDER")')
    if len({project.path for project in projects.values()}) > 1:
        raise UsageError(f"Say which project to ask, as in %%cypher {' or '.join(projects)}.")
    return next(iter(projects.values()))


def _parameters(cypher: str, variables: dict[str, Any]) -> dict[str, Any]:
    with store_errors():
        names = {parameter.name for parameter in outline_of(parse(cypher)).parameters}
    values = {name: variables[name] for name in names - {"scene"} if name in variables}
    # NumPy's numbers, arrays and pandas's columns become plain numbers and lists.
    return {
        name: np.asarray(value).tolist() if hasattr(value, "__array__") else value
        for name, value in values.items()
    }
