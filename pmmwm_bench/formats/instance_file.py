"""Generated instances on disk: an uncompressed `.npz` of a JSON header and packed weights."""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, NewerFormatError, check_format_version
from ..generators.grid import Spec
from ..problem.instance import Instance
from ..problem.scaling import NO_EDGE
from .atomic import replacing

FORMAT = "pmmwm-instance"
FORMAT_VERSION = 2
"""Only variants need it. Every other file is written as version 1, which all releases read."""
HEADER_MEMBER = "header.npy"
_OVERHEAD = 2000  # the header and the archive's own records, rounded up


class DamagedFileError(InputError):
    """The file is not what its name says. Generating it again repairs that."""


def path_of(spec: Spec, folder: Path) -> Path:
    return folder / spec.set / f"{spec.name}.npz"


def size_of(spec: Spec) -> int:
    """Return the file's size to within a kilobyte. It is less if edges are `missing` by chance."""
    return _OVERHEAD + spec.edges * spec.family.weight_bytes + _presence_bytes(spec)


def _presence_bytes(spec: Spec) -> int:
    cells = spec.n * spec.columns
    return 0 if spec.edges == cells and not spec.missing else -(-cells // 8)


def save(spec: Spec, instance: Instance, path: Path) -> None:
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(spec)}
    if not spec.is_variant:
        header["format_version"] = 1
        del header["spare"], header["missing"]
    weights = instance.weights.reshape(-1)
    present = np.empty(0, np.uint8)
    if _presence_bytes(spec):
        present = np.packbits(weights >= 0)
        weights = weights.compress(weights >= 0)
    _check_fit(spec, weights)
    planes = np.stack(
        [(weights >> 8 * k).astype(np.uint8) for k in range(spec.family.weight_bytes)]
    )
    text = np.array(json.dumps(header | {"decimals": instance.decimals}))
    with replacing(path) as file:
        np.savez(file, header=text, present=present, weights=planes)


def _check_fit(spec: Spec, weights: np.ndarray) -> None:
    """Refuse weights that would not come back as they are. They are loaded as 32-bit integers."""
    family = spec.family
    most = min(256**family.weight_bytes, 2**31) - 1
    if weights.max() > most:
        raise InputError(
            f"{spec.name} has a weight of {weights.max():,}, but the {family.weight_bytes} "
            f"weight_bytes of {family.name} hold only {most:,}"
        )
    if weights.min() < 0 or not (spec.missing or len(weights) == spec.edges):
        raise InputError(f"{spec.name} lacks edges that the record of {family.name} calls for")


def read_spec(path: Path) -> Spec:
    with _opened(path) as (_, spec, _):
        return spec


def check(path: Path, expected: Spec) -> None:
    """Raise unless the file is the expected instance, whole."""
    with _opened(path, expected) as (archive, spec, _):
        _members(archive, spec)


def load(path: Path, expected: Spec | None = None) -> Instance:
    with _opened(path, expected) as (archive, spec, decimals):
        planes, present = _members(archive, spec)
        weights = planes[-1].astype(np.int32)
        for plane in planes[-2::-1]:
            weights <<= 8
            weights |= plane
        if len(present):
            edges = weights
            weights = np.full(spec.n * spec.columns, NO_EDGE, np.int32)
            weights[np.flatnonzero(np.unpackbits(present).view(bool))] = edges
    weights = weights.reshape(spec.n, spec.columns)
    return Instance.from_weights(weights, decimals, spec.m, spec.capacity, name=spec.name)


def _members(archive: Any, spec: Spec) -> tuple[np.ndarray, np.ndarray]:
    """Open the file's members. Reading a member to its end also checks its CRC."""
    planes = archive["weights"]
    present = archive["present"]
    edges = int(np.bitwise_count(present).sum()) if spec.missing else spec.edges
    shapes = (spec.family.weight_bytes, edges), (_presence_bytes(spec),)
    if (planes.shape, present.shape) != shapes or {planes.dtype.char, present.dtype.char} != {"B"}:
        raise ValueError("its arrays do not fit its header")
    return planes, present


@contextmanager
def _opened(path: Path, expected: Spec | None = None) -> Iterator[tuple[Any, Spec, int]]:
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as members:
                sizes = {member.filename: member.file_size for member in members.infolist()}
            if sizes[HEADER_MEMBER] > 1 << 20:
                raise ValueError("its header is too long")
            file.seek(0)
            archive = np.load(file, allow_pickle=False)
            header = json.loads(archive["header"].item())
            if header["format"] != FORMAT:
                raise ValueError("it is not an instance file")
            check_format_version(path, header["format_version"], FORMAT_VERSION)
            if header["format_version"] == 1:
                header |= {"spare": 0, "missing": 0}
            spec = Spec(**{field.name: header[field.name] for field in fields(Spec)})
            if expected not in (None, spec):
                raise ValueError(f"it holds {spec.name}")
            if (
                sum(sizes.values()) > 2 * size_of(spec)
                or header["decimals"] != spec.family.decimals
            ):
                raise ValueError("its arrays do not fit its header")
            yield archive, spec, header["decimals"]
        except NewerFormatError:
            raise
        except Exception as error:  # zipfile, NumPy and json raise a dozen kinds on broken bytes
            raise DamagedFileError(
                f"{path} is damaged or misnamed ({error}); `pmmwm-bench generate` replaces it"
            ) from error
