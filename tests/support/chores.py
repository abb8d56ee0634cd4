"""Work for a pool's helpers, which can import only a module that is on the path."""

import os


def process_and_square():
    return lambda number: (os.getpid(), number**2)


def square_only_in(process):
    return lambda number: number**2 if os.getpid() == process else os._exit(1)
