"""Finding all the processes that an entrant has started, wherever they have gone.

A process may leave its group, and it loses its parent when that exits. But it inherits the
environment, so a variable there marks the whole tree, on every system.
"""

import os
from collections.abc import Callable
from contextlib import suppress

import psutil

GONE_OR_FOREIGN = psutil.Error, OSError, SystemError
"""What psutil raises for a process that has gone, or is another user's. SystemError is macOS's."""


def is_alive(process: psutil.Process) -> bool:
    """Tell whether it still runs. One that has exited, but was not yet waited for, does not."""
    with suppress(*GONE_OR_FOREIGN):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def _is_there(process: psutil.Process) -> bool:
    """This also tells a process from a later one that has got its number."""
    with suppress(*GONE_OR_FOREIGN):
        return bool(process.is_running())
    return False


class Descendants:
    """The processes that start from now on and have a variable whose name begins with `mark`.

    So do their children, and the members of their sessions, even with an empty environment.
    """

    def __init__(self, mark: str) -> None:
        self._mark = mark
        self._older = set(psutil.pids())
        self._strangers: set[int] = set()
        self._members: dict[int, psutil.Process] = {}
        self._session: int | None = None

    def add_root(self, pid: int) -> None:
        """Take in the first process, before it is waited for. Its session may outlive it."""
        self._session = pid
        with suppress(*GONE_OR_FOREIGN):
            self._members[pid] = psutil.Process(pid)

    def find(self) -> list[psutil.Process]:
        """Return them, the oldest first. Each is examined once, because this is called so often."""
        present = set(psutil.pids())
        self._older &= present
        self._strangers &= present
        self._members = {pid: one for pid, one in self._members.items() if _is_there(one)}
        new = present - self._older - self._strangers - self._members.keys()
        # A member may bring children.
        while joining := [pid for pid in sorted(new) if self._admit(pid)]:
            new.difference_update(joining)
        self._strangers |= new
        return list(self._members.values())

    def apply(self, action: Callable[[psutil.Process], object]) -> list[psutil.Process]:
        """Kill or suspend them all, and then any that they started meanwhile. Return them."""
        done: dict[psutil.Process, None] = {}
        self._strangers.clear()  # a process shows no environment at the moment that it starts
        while left := [process for process in self.find() if process not in done]:
            for process in left:
                with suppress(*GONE_OR_FOREIGN):
                    action(process)
                done[process] = None
        return list(done)

    def kill(self) -> None:
        self.apply(psutil.Process.kill)

    def _admit(self, pid: int) -> bool:
        """Take the process in if it is one of them, and tell whether it was."""
        with suppress(*GONE_OR_FOREIGN):
            process = psutil.Process(pid)
            if self._is_related(process) or self._is_marked(process):
                self._members[pid] = process
        return pid in self._members

    def _is_related(self, process: psutil.Process) -> bool:
        parent = self._members.get(process.ppid())
        # On Windows an orphan keeps its parent's number, which a younger process may have got.
        if parent is not None and parent.create_time() <= process.create_time():
            return True
        return hasattr(os, "getsid") and os.getsid(process.pid) in (self._session, *self._members)

    def _is_marked(self, process: psutil.Process) -> bool:
        return any(name.startswith(self._mark) for name in process.environ())
