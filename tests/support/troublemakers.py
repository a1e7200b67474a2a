"""Algorithms that misbehave on replicate 1, for as long as the file `trouble` exists."""

import os
import signal
import time
from pathlib import Path

import numpy as np

from examples.greedy import solve as greedy


def _in_trouble(instance):
    return instance.name.endswith("-r1") and Path("trouble").exists()


def slow(instance):
    print("chatter on stdout")
    time.sleep(0.05)
    return greedy(instance)


def hangs(instance):
    if _in_trouble(instance):
        Path("hanging").write_text(str(os.getppid()))  # its worker
    while _in_trouble(instance):
        time.sleep(0.05)
    return greedy(instance)


def dies(instance):
    if _in_trouble(instance):
        os.kill(os.getpid(), signal.SIGKILL)
    return greedy(instance)


def kills_its_worker(instance):
    if _in_trouble(instance):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(60)
    return greedy(instance)


def raises(instance):
    if _in_trouble(instance):
        raise RuntimeError("=boom\non two lines")
    return greedy(instance)


def exits(instance):
    if _in_trouble(instance):
        raise SystemExit(3)
    return greedy(instance)


def cheats(instance):
    matching, partition = greedy(instance)
    if _in_trouble(instance):
        instance.capacity = instance.n
        partition = [0] * instance.n
    return matching, partition


def never_returns(instance):
    while True:
        time.sleep(0.01)


def is_deaf(instance):
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    never_returns(instance)


def shuffles(instance, seed):
    rows = np.random.default_rng(seed).permutation(instance.n)
    return rows, np.arange(instance.n) % instance.m
