"""What every job and command does around its work."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from bihalving.errors import BihalvingError

#: The status with which a shell reports Ctrl-C.
_INTERRUPTED = 130


@contextmanager
def whole_process() -> Iterator[None]:
    """Wrap a job or command: errors that users can remedy end it with a message, not a traceback."""
    gc.set_threshold(200_000)  # Genes and steps are many small objects without cycles; collecting is wasted time.
    try:
        yield
    except BihalvingError as error:
        sys.exit(f"bihalving: error: {error}")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        raise
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(
            f"bihalving: error: {place}{error.strerror or error}. Check the path, its permissions and the free space."
        )
