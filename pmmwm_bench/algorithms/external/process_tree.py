"""Starting a program so that it can be ended with every process that it starts.

On Linux and macOS it leads a process group of its own. On Windows it runs in a job object, which
the system also empties if we are killed.
"""

import ctypes
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import IO, NamedTuple


class ProcessTree(NamedTuple):
    root: Popen[bytes]
    """The program. Its standard output is a pipe, which the caller must read and close."""
    kill: Callable[[], object]


if sys.platform == "win32":
    from ctypes import wintypes

    _CREATE_SUSPENDED = 0x4
    _KILL_ON_JOB_CLOSE = 0x2000
    _EXTENDED_LIMITS = 9
    _ALL_ACCESS = 0x1F0FFF

    class _Limits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64 bits, of which only the flags are set."""

        _fields_ = (
            ("times", ctypes.c_int64 * 2),
            ("flags", wintypes.DWORD),
            ("others", ctypes.c_int64 * 15),
        )

    @contextmanager
    def process_tree(call: list[str], stderr: IO[bytes]) -> Iterator[ProcessTree]:
        """Start the program. Whatever is left of it is killed at the end of the block."""
        system = ctypes.WinDLL("kernel32", use_last_error=True)
        system.CreateJobObjectW.restype = system.OpenProcess.restype = wintypes.HANDLE
        # It is held until it is in the job, so that no child of it can start outside.
        root = Popen(
            call,
            bufsize=0,
            stdin=DEVNULL,
            stdout=PIPE,
            stderr=stderr,
            creationflags=_CREATE_SUSPENDED,
        )
        job = wintypes.HANDLE(system.CreateJobObjectW(None, None))
        handle = wintypes.HANDLE(system.OpenProcess(_ALL_ACCESS, False, root.pid))

        def kill() -> None:
            system.TerminateJobObject(job, 1)
            root.kill()

        try:
            limits = _Limits(flags=_KILL_ON_JOB_CLOSE)
            size = ctypes.sizeof(limits)
            if not (
                system.SetInformationJobObject(job, _EXTENDED_LIMITS, ctypes.byref(limits), size)
                and system.AssignProcessToJobObject(job, handle)
            ):
                raise ctypes.WinError(ctypes.get_last_error())
            ctypes.windll.ntdll.NtResumeProcess(handle)
            yield ProcessTree(root, kill)
        finally:
            kill()
            root.wait()
            system.CloseHandle(handle)
            system.CloseHandle(job)

else:

    @contextmanager
    def process_tree(call: list[str], stderr: IO[bytes]) -> Iterator[ProcessTree]:
        """Start the program. Whatever is left of it is killed at the end of the block."""
        root = Popen(
            call, bufsize=0, stdin=DEVNULL, stdout=PIPE, stderr=stderr, start_new_session=True
        )

        def kill() -> None:
            with suppress(OSError):
                os.killpg(root.pid, signal.SIGKILL)
            root.kill()

        try:
            yield ProcessTree(root, kill)
        finally:
            kill()
            root.wait()
