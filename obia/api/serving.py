"""Opening the workbench."""

import sys
import threading
from contextlib import suppress
from typing import TYPE_CHECKING

from obia.api.handle import Handle

if TYPE_CHECKING:
    from obia.workbench.server import Workbench


def serve(
    handle: Handle, *, port: int | None = None, browser: bool = True, wait: bool | None = None
) -> "Workbench":
    """Open the workbench: a local page to query the project, see the answer, and fix the map.

    Its address is printed. That holds a secret token, and works only on this machine.

    Parameters
    ----------
    port
        By default 8642, or any free port if that is taken. 0 is any free port.
    browser
        Open the page in the default browser.
    wait
        Return only after Ctrl-C. By default it waits in a script, and not at a prompt or in a
        notebook.

    Returns
    -------
    Workbench
        The server, which is still running unless the call waited.

    Examples
    --------
    >>> workbench = project.serve(browser=False, wait=False)
    http://127.0.0.1:.../?token=...
    >>> workbench.close()
    """
    import webbrowser

    from obia.workbench.server import Workbench

    workbench = Workbench(handle, port)
    print(workbench.url, flush=True)
    if browser:  # A browser for the terminal would not return.
        threading.Thread(target=webbrowser.open, args=(workbench.url,), daemon=True).start()
    if wait or (wait is None and not (hasattr(sys, "ps1") or "ipykernel" in sys.modules)):
        with workbench, suppress(KeyboardInterrupt):
            print("The workbench is running. Ctrl-C ends it.", file=sys.stderr)
            workbench.wait()
    return workbench
