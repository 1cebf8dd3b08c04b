"""The process that `studio` starts. It prints its address, and then answers until it is ended."""

import json
import signal
import sys

from . import _native
from ._errors import Error, InputError

FAILURE = 1
BAD_INPUT = 2


def main() -> None:
    # Python's own handler would only take note of Ctrl-C, and the server never returns to it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    asked = json.loads(sys.argv[1])
    try:
        _native.serve_studio(asked["scenario"], asked["port"], lambda url: print(url, flush=True))
    except Error as error:
        sys.stderr.buffer.write(str(error).encode())
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILURE)


if __name__ == "__main__":
    main()
