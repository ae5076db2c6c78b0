import http.client
from contextlib import closing, suppress

import psutil

from tests.instance import wait_until


def processes_of(folder):
    """Every live process that runs in the folder or names it in its arguments or environment."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            marks = [process.cwd(), *process.cmdline(), process.environ().get("MRV_DATA_DIR", "")]
            if any(str(folder) in mark for mark in marks):
                found.append(process)
    return found


def wait_until_gone(folder):
    wait_until(lambda: not processes_of(folder), f"the processes of {folder} to end", seconds=30)


def get(port, path, headers=None):
    """Returns the status, the headers and the text; follows no redirect."""
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as server:
        server.request("GET", path, headers=headers or {})
        response = server.getresponse()
        return response.status, response.headers, response.read().decode()
