"""Finding all the processes that an entrant has started, wherever they have gone.

A process may leave its group, and it loses its parent when that exits. But it inherits the
environment, so a variable there marks the whole tree, on every system.
"""

import os
from contextlib import suppress

import psutil

_GONE_OR_FOREIGN = psutil.Error, OSError


def is_alive(process: psutil.Process) -> bool:
    """Tell whether it still runs. One that has exited, but was not yet waited for, does not."""
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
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
        self.root: int | None = None
        """The first process. Its session may outlive it."""

    def find(self) -> list[psutil.Process]:
        """Return them. Each process is examined once, because this is called for every run."""
        present = set(psutil.pids())
        self._older &= present
        self._strangers &= present
        # This also tells a member from a later process that has got its number.
        self._members = {pid: one for pid, one in self._members.items() if one.is_running()}
        new = present - self._older - self._strangers - self._members.keys()
        while joining := [pid for pid in new if self._admit(pid)]:  # a member may bring children
            new.difference_update(joining)
        self._strangers |= new
        return list(self._members.values())

    def kill(self) -> None:
        """Kill them all, and then any that they started meanwhile."""
        killed: set[psutil.Process] = set()
        self._strangers.clear()  # a process shows no environment at the moment that it starts
        while left := set(self.find()) - killed:
            for process in left:
                with suppress(*_GONE_OR_FOREIGN):
                    process.kill()
            killed |= left

    def _admit(self, pid: int) -> bool:
        """Take the process in if it is one of them, and tell whether it was."""
        with suppress(*_GONE_OR_FOREIGN):
            process = psutil.Process(pid)
            kin = {pid, process.ppid(), os.getsid(pid) if hasattr(os, "getsid") else pid}
            is_related = self.root in kin or not kin.isdisjoint(self._members)
            if is_related or any(name.startswith(self._mark) for name in process.environ()):
                self._members[pid] = process
        return pid in self._members
