"""Kernels that start with the usual libraries loaded.

Importing those takes about three seconds, which is longer than many a page. So one server imports
them, and each page's kernel is a fork of it that shares nothing with any other. Where there is no
fork, as on Windows, kernels start in the ordinary way.
"""

import logging
import multiprocessing
import multiprocessing.forkserver
import os
import signal
import tempfile
import uuid
from pathlib import Path
from typing import Any
from unittest.mock import patch

from jupyter_client import AsyncKernelManager, KernelManager
from jupyter_client.provisioning import LocalProvisioner

# For pages that run side by side: each keeps to one core, since the others are in use.
ONE_CORE = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "LOKY_MAX_CPU_COUNT"), "1")
_SETTINGS = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # as a kernel sets it
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # a notice from the unused debugger
    "SYMPY_CACHE_SIZE": "None",  # no limit: a page is short-lived
    # These let glibc keep freed arrays, where it would hand them back and fault them in again.
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
    "MALLOC_MMAP_MAX_": "0",
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",  # and these, take memory in large pages
    "MALLOC_TOP_PAD_": str(2**24),
}


def _sockets() -> dict[str, Any]:
    """A manager's settings for sockets of its own.

    Jupyter picks TCP ports before a kernel binds them, so kernels started together can clash.
    """
    return {"transport": "ipc", "ip": f"{tempfile.gettempdir()}/kernel-{uuid.uuid4().hex[:12]}"}


def _serve(connection_file: str, folder: str) -> None:
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()  # a group of its own, which is how a kernel and its workers are stopped
    os.chdir(folder)
    # A kernel that knows its parent ends with it.
    arguments = ["-f", connection_file, "--HistoryManager.hist_file=:memory:"]
    IPKernelApp.launch_instance(arguments, parent_handle=os.getppid(), log_level=logging.ERROR)


class _Fork(multiprocessing.context.ForkServerProcess if os.name == "posix" else object):  # type: ignore[misc]
    """A forked process, with the few methods of ``subprocess.Popen`` that Jupyter calls."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self) -> int | None:
        self.join()
        return self.exitcode

    def send_signal(self, number: signal.Signals) -> None:
        os.kill(self.pid, number)


class _Provisioner(LocalProvisioner):
    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.process = _Fork(target=_serve, args=(cmd[cmd.index("-f") + 1], options["cwd"]))
        self.process.start()
        self.pid = self.pgid = self.process.pid
        return self.connection_info


class _Manager(KernelManager):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, **_sockets())
        self.provisioner = _Provisioner(kernel_spec=self.kernel_spec, parent=self)


class _AsyncManager(_Manager, AsyncKernelManager):
    pass


def _start_server() -> None:
    """Start the server, if it is not running, in an environment that this process does not keep."""
    # The server does not inherit this process's path.
    paths = [str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH")]
    with patch.dict(os.environ, _SETTINGS, PYTHONPATH=os.pathsep.join(filter(None, paths))):
        os.environ.pop("PYTEST_CURRENT_TEST", None)  # with it, a kernel drops its workers' output
        multiprocessing.set_forkserver_preload(["tools.warm"])
        multiprocessing.forkserver.ensure_running()


def manager(*, blocking: bool = False) -> type[KernelManager]:
    """The class by which to start kernels. Set the environment first: the server keeps it."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return KernelManager if blocking else AsyncKernelManager
    _start_server()
    return _Manager if blocking else _AsyncManager
