"""python signalled.py FUNCTION N SIGNALS ARGUMENT...: spatialpgg, which is sent signals at the Nth call of a function.

A fault then strikes at the same place on any machine. HANG among the signals stands for code that never returns.
"""

import os
import signal
import sys
import threading

import spatialpgg.runs.resuming
from spatialpgg.cli import main

function, calls_left, signals, *arguments = sys.argv[1:]
calls_left = int(calls_left)
spatialpgg.runs.resuming.WORK_PER_SAVE = 0  # or the speed of the disk would decide the number of checkpoints


def watch(frame, event, _argument):
    global calls_left
    names = frame.f_code.co_name, frame.f_code.co_qualname
    if event == "call" and function in names and (calls_left := calls_left - 1) == 0:
        sys.setprofile(None)
        for name in signals.split(","):
            threading.Event().wait() if name == "HANG" else os.kill(os.getpid(), signal.Signals[name])


sys.setprofile(watch)
sys.exit(main(arguments))
