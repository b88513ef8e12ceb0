"""Machine code on disk. An entry that cannot be read or written costs a compilation, and never the run."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from wearout.common._files import write_atomically

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_MOST_CYCLES = 300


class Cache(FunctionCache):
    """Numba watches only the function's own file, so ``sources`` must change whenever anything that it calls does."""

    def __init__(self, function: Callable[..., Any], sources: str, *, allocates: bool) -> None:
        super().__init__(function)
        self._allocates = allocates
        stamp = sources, self._impl.locator.get_source_stamp()
        self._cache_file = _Entries(Path(self.cache_path), self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context if self._allocates else _NeverRefreshed(target_context))
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class KeyedCache(Cache):
    """For users' cycles. Every edit of one makes a new entry, so only the newest are kept."""

    def __init__(self, function: Callable[..., Any], sources: str, key: str) -> None:
        super().__init__(function, sources, allocates=True)
        self._key = key
        self._cache_file = _Entries(Path(self.cache_path), "cycle", sources)

    def _index_key(self, sig: Any, codegen: Any) -> object:
        return self._key, codegen.magic_tuple()

    def save_overload(self, sig: Any, data: Any) -> None:
        super().save_overload(sig, data)
        with suppress(OSError):
            entries = sorted(Path(self.cache_path).glob("cycle.*.nbc"), key=lambda each: each.stat().st_mtime)
            for each in entries[:-_MOST_CYCLES]:
                each.unlink()


class _Entries:
    """One file for each signature and processor, named after them.

    Numba's own store numbers its files through an index with no lock, so two machines can take the same number.
    """

    def __init__(self, folder: Path, name: str, stamp: object) -> None:
        self._folder, self._name, self._stamp = folder, name, stamp

    def load(self, key: object) -> Any:
        content = self._path(key).read_bytes()
        checksum, entry = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        # Damage inside the machine code would unpickle well, and then crash the process.
        if hashlib.sha256(entry).digest() != checksum:
            return None
        stamp, stored_key, code = pickle.loads(entry)
        return code if (stamp, stored_key) == (self._stamp, key) else None

    def save(self, key: object, code: object) -> None:
        entry = dumps((self._stamp, key, code))
        write_atomically(self._path(key), hashlib.sha256(entry).digest() + entry)

    def _path(self, key: object) -> Path:
        digest = hashlib.sha256(repr((numba.__version__, llvmlite.__version__, key)).encode()).hexdigest()
        return self._folder / f"{self._name}.{digest[:16]}.nbc"


class _NeverRefreshed:
    """Readying the compiler imports SciPy and takes half a second. Code that allocates nothing loads without it."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)
