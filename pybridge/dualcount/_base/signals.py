"""The signals that stop a command in good order, with its bounds printed and its work saved."""

from __future__ import annotations

import signal

# A closed terminal sends SIGHUP, and a soft limit on processor time SIGXCPU.
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU)


def stop_on_signals() -> None:
    """From now on each of them raises KeyboardInterrupt, unless it is ignored, as by nohup."""
    for number in STOP_SIGNALS:
        if number == signal.SIGTERM or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)


def _stop(*_: object) -> None:
    # These two come again unasked, and would cut the saving short.
    for number in (signal.SIGHUP, signal.SIGXCPU):
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
