"""Importing this takes a Ctrl-C in a destructor, where Python drops exceptions, and then waits."""

import signal
import time


class Interrupted:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


Interrupted()
time.sleep(20)
