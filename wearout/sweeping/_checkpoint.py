"""The checkpoint file: a header line, then one line of JSON for each finished point. It is only ever added to."""

import errno
import json
import math
import os
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from wearout._version import __version__
from wearout.common._errors import quoted
from wearout.common._files import PathLike
from wearout.common._formats import plain
from wearout.model import WearoutError
from wearout.sweeping._job import Row
from wearout.sweeping._results import Results

FORMAT = 1
THROUGH_OBJECTS = "what the cycle uses"
"""A part of a sweep's identity that older files lack, and that is compared only where the file has it."""
_MARK = b'{"wearout_sweep_checkpoint": '
_LONGEST_LINE = 2**20
_SYNC_SECONDS = 2.0
_DAMAGE = (ValueError, KeyError, TypeError, OverflowError, RecursionError)


class Checkpoint:
    def __init__(self, path: PathLike, file: BinaryIO) -> None:
        self._path, self._file = path, file
        self._synced = time.monotonic()
        with _explained(path):
            self._header = self._read_header()
        self._begun_by = self._header.get("wearout", "unknown") if self._header else __version__

    @property
    def seed(self) -> int | None:
        """The seed of the sweep that began the file, if one did."""
        return self._header["seed"] if self._header else None

    def resume(self, identity: Mapping[str, Any], seed: int | None, results: Results) -> Counter[str]:
        """Begin the file, or check that it is this sweep's and take in its points. Counts those of other releases."""
        with _explained(self._path):
            if self._header is None:
                self._file.truncate(0)
                header = {"wearout": __version__, "seed": seed, "sweep": identity}
                self._write(_MARK + f"{FORMAT}, {json.dumps(header)[1:]}\n".encode())
                return Counter()
            stored, wanted = self._header["sweep"] | {"seed": self.seed}, {**identity, "seed": seed}
            stored.setdefault(THROUGH_OBJECTS, wanted.get(THROUGH_OBJECTS))
            if differences := [name for name, value in wanted.items() if stored.get(name) != value]:
                raise WearoutError(
                    f"{self._path}: is the checkpoint of a different sweep (it differs in: {', '.join(differences)}); "
                    "repeat that sweep to resume it, or choose another file"
                )
            return self._read_points(results)

    def add(self, rows: Iterable[tuple[int, Row]]) -> None:
        release = {} if self._begun_by == __version__ else {"wearout": __version__}
        points = ({"point": number} | release | plain(row) for number, row in rows)
        lines = (json.dumps(point, separators=(",", ":")) + "\n" for point in points)
        with _explained(self._path):
            self._write("".join(lines).encode())

    def _read_header(self) -> dict[str, Any] | None:
        self._file.seek(0)
        line = self._file.readline(_LONGEST_LINE).removeprefix(b"\xef\xbb\xbf")
        ours = line.startswith(_MARK) or _MARK.startswith(line)
        if ours and not line.endswith(b"\n") and b"\r" not in line and not self._file.read(1):
            # Empty, or its sweep was killed while writing the header: nothing is lost by starting again.
            return None
        if not ours or not line:
            raise WearoutError(f"{self._path}: is not a sweep checkpoint, and was left as it is; choose another file")
        try:
            header = json.loads(line)
            newer = header["wearout_sweep_checkpoint"] > FORMAT
            sound = newer or (isinstance(header["sweep"], dict) and isinstance(header["seed"], int | None))
        except _DAMAGE:
            sound = False
        if not sound:
            raise WearoutError(f"{self._path}: its first line is damaged; choose another file to start again")
        if newer:
            raise WearoutError(f"{self._path}: is newer than format {FORMAT}, which this wearout reads; upgrade it")
        return header

    def _read_points(self, results: Results) -> Counter[str]:
        others: Counter[str] = Counter()
        last = b"\n"
        for last in self._file:
            # A line torn by a kill, or by a power cut, is a point still to do.
            with suppress(*_DAMAGE):
                row = json.loads(last)
                number = row["point"]
                finished = row.get("problem") or not math.isnan(float(row["cost_rate"]))
                if finished and type(number) is int and 0 <= number < len(results.done):
                    results.add(number, row)
                    if (release := row.get("wearout", self._begun_by)) != __version__:
                        others[str(release)] += 1
        if not last.endswith(b"\n"):
            self._write(b"\n")
        return others

    def _write(self, content: bytes) -> None:
        self._file.seek(0, os.SEEK_END)
        self._file.write(content)
        self._file.flush()
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()


@contextmanager
def opened(path: PathLike | None) -> Iterator[Checkpoint | None]:
    """The checkpoint, held by this sweep alone until the block ends or the process dies."""
    if path is None:
        yield None
        return
    if not isinstance(path, str | os.PathLike):
        raise WearoutError(f"checkpoint must be the path of a file, not {quoted(path)}")
    with _explained(path):
        target = Path(os.path.expanduser(path))
        if target.exists() and not target.is_file():
            raise OSError("it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        file = target.open("a+b")
    try:
        _lock(path, file)
        yield Checkpoint(path, file)
    finally:
        # Every write was flushed and reported, so a full disk is no news here.
        with suppress(OSError), file:
            os.fsync(file.fileno())


def _lock(path: PathLike, file: BinaryIO) -> None:
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network file systems have no locks, and a sweep should still run on them.
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise WearoutError(f"{path}: is in use by another sweep; wait for it, or choose another file") from None


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except WearoutError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise WearoutError(f"{path}: cannot be used as a checkpoint ({reason}); mend that, or choose another") from None
