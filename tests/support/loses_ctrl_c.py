"""A command that takes a Ctrl-C in a destructor, where Python drops exceptions, and then waits."""

import signal
import time

from pmmwm_bench.cli import main


class Interrupted:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


@main.command()
def wait():
    Interrupted()
    time.sleep(20)


main(["wait"])
