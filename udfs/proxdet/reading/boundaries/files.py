"""GeoJSON files and shapefiles, zipped or not, as features: their properties and their rings."""

import codecs
import io
import json
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import shapefile
from numpy.typing import NDArray

from proxdet.errors import ProxdetError
from proxdet.reading.formats.names import tidy
from proxdet.settings import limits

Ring = NDArray[np.float64]
_Members = Mapping[PurePosixPath, Callable[[], bytes]]

_FORMS = "Give GeoJSON, or a ZIP file with a shapefile's .shp, .dbf and .prj."
# Of a layer that a ZIP file holds in several forms, the first of these is read.
_SUFFIXES = (".geojson", ".shp", ".json", ".zip")
_POLYGON_TYPES = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
# The code pages that byte 29 of a .dbf stands for.
_CODE_PAGES = {0x01: 437, 0x02: 850, 0x26: 866, 0x4D: 936, 0x65: 866, 0x7A: 936, 0x7C: 874, 0x7E: 1256}
_CODE_PAGES |= {0xC8: 1250, 0xC9: 1251, 0xCA: 1254, 0xCB: 1253}


class Feature(NamedTuple):
    properties: dict[str, str]
    # Outlines and holes alike, in any order and wound either way.
    rings: list[Ring]


@dataclass(frozen=True)
class Layer:
    name: str
    features: list[Feature]
    # The coordinate reference system, as the file states it.
    crs: str | None


def _feature(properties: Mapping[str, Any], rings: list[Any]) -> Feature:
    texts = {name: f"{value:.15g}" if isinstance(value, float) else value for name, value in properties.items()}
    filled = {name: tidy(str(text).strip("\0")) for name, text in texts.items() if isinstance(text, str | int)}
    # DHS writes NULL for a blank.
    filled = {name: "" if text == "NULL" else text for name, text in filled.items()}
    points = (np.asarray(ring, dtype=float)[:, :2] for ring in rings if len(ring) > 2)
    # A ring that is level or upright encloses nothing.
    return Feature(filled, [ring for ring in points if np.ptp(ring, axis=0).all()])


def _rings(geometry: Any) -> list[Any]:
    match geometry:
        case {"type": "Polygon"}:
            return list(geometry["coordinates"])
        case {"type": "MultiPolygon"}:
            return [ring for polygon in geometry["coordinates"] for ring in polygon]
        case {"type": "GeometryCollection"}:
            return [ring for part in geometry["geometries"] for ring in _rings(part)]
    return []


def _geojson(name: str, content: bytes) -> Layer:
    """Other JSON, such as a download's metadata, has no features."""
    try:
        try:
            document = json.loads(content)
        except UnicodeDecodeError:
            document = json.loads(content.decode("cp1252"))
    except ValueError as error:
        raise ProxdetError(f"{name}, named under `boundaries`, is not valid GeoJSON ({error}). {_FORMS}") from None
    if not isinstance(document, dict):
        return Layer(name, [], None)
    try:
        listed = [document] if document.get("type") == "Feature" else document.get("features", [])
        features = [_feature(each.get("properties") or {}, _rings(each.get("geometry"))) for each in listed]
        crs = document.get("crs") or {}
        return Layer(name, features, crs if isinstance(crs, str) else crs.get("properties", {}).get("name"))
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise ProxdetError(f"{name} has a feature that is not valid GeoJSON. Download or export it again.") from None


def _encodings(cpg: bytes, dbf: bytes) -> Iterator[str]:
    """In the order to try. Text that reads as UTF-8 is all but never anything else, whatever the .cpg says."""
    yield "utf-8"
    stated = re.sub(r"^(ANSI|OEM)\s*", "", cpg.decode("ascii", "ignore").strip().upper())
    stated = re.sub(r"^8859-?", "iso8859-", stated)
    with suppress(LookupError, ValueError):
        yield codecs.lookup(f"cp{stated}" if stated.isdecimal() else stated).name
    yield f"cp{_CODE_PAGES.get(dbf[29], 1252)}"


def _records(dbf: bytes, cpg: bytes) -> list[dict[str, Any] | None]:
    """None stands for a deleted record."""

    def read(encoding: str, errors: str) -> list[dict[str, Any] | None]:
        with shapefile.Reader(dbf=io.BytesIO(dbf), encoding=encoding, encodingErrors=errors) as table:
            return [record.as_dict() if (record := table.record(row)) else None for row in range(len(table))]

    encodings = list(_encodings(cpg, dbf))
    with suppress(UnicodeError, shapefile.ShapefileException):
        return read(encodings[0], "strict")
    # A letter that cannot be read shows as such in the name, which is then listed as unmatched.
    return read(encodings[1], "replace")


def _shapefile(name: str, shp: PurePosixPath, members: _Members) -> Layer:
    own = {
        member.suffix.lower(): read
        for member, read in members.items()
        if (member.parent, member.stem.lower()) == (shp.parent, shp.stem.lower())
    }
    if ".dbf" not in own:
        raise ProxdetError(f"{name} has no {shp.stem}.dbf beside it, which holds the areas' names. {_FORMS}")
    content = {suffix: own.get(suffix, bytes)() for suffix in (".shp", ".dbf", ".cpg", ".prj")}
    try:
        records, features = _records(content[".dbf"], content[".cpg"]), []
        with shapefile.Reader(shp=io.BytesIO(content[".shp"])) as reader:
            for shape, record in zip(reader.iterShapes(), records, strict=True):
                if shape and record is not None and shape.shapeType in _POLYGON_TYPES:
                    features.append(_feature(record, np.split(np.array(shape.points), list(shape.parts)[1:])))
    except (shapefile.ShapefileException, struct.error, LookupError, ValueError):
        raise ProxdetError(f"{name} or its .dbf is damaged or cut short. Download or export it again.") from None
    return Layer(name, features, content[".prj"].decode("utf-8-sig", "replace").strip() or None)


def _one_of_each_layer(members: _Members) -> list[PurePosixPath]:
    """geoBoundaries gives one layer in several forms, each with a simplified twin that is quicker to read."""
    chosen: dict[tuple[PurePosixPath, str], PurePosixPath] = {}
    readable = [member for member in members if member.suffix.lower() in _SUFFIXES and not member.name.startswith(".")]
    for member in sorted(readable, key=lambda m: ("simplified" not in m.stem, _SUFFIXES.index(m.suffix.lower()), m)):
        chosen.setdefault((member.parent, re.sub(r"[_-]simplified$", "", member.stem.lower())), member)
    return sorted(chosen.values())


def _zipped(name: str, content: bytes, is_inner: bool = False) -> Iterator[Layer]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            listed = archive.infolist()
            if sum(info.file_size for info in listed) > limits.UNPACKED_BYTES:
                raise ProxdetError(f"{name} is too large to read. Unpack it, and name the layer that you need.")
            members = {PurePosixPath(info.filename.replace("\\", "/")): partial(archive.read, info) for info in listed}
            for member in _one_of_each_layer(members):
                inner, suffix = f"{name}/{member}", member.suffix.lower()
                if suffix == ".shp":
                    yield _shapefile(inner, member, members)
                elif suffix != ".zip":
                    yield _geojson(inner, members[member]())
                elif not is_inner:
                    yield from _zipped(inner, members[member](), is_inner=True)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ProxdetError(f"{name} cannot be unpacked ({error}). Download it again, or unpack it yourself.") from None


def read_layers(file: str) -> list[Layer]:
    """Those that have polygons, without their points and lines."""
    path = Path(file).expanduser()
    if not path.is_file():
        raise ProxdetError(f"{file}, named under `boundaries`, is no file. Check the path. {_FORMS}")
    if path.suffix.lower() == ".shp":
        beside = {PurePosixPath(other.name): other.read_bytes for other in path.parent.iterdir()}
        layers = [_shapefile(path.name, PurePosixPath(path.name), beside)]
    elif (content := path.read_bytes()).startswith(b"PK"):
        layers = list(_zipped(path.name, content))
    else:
        layers = [_geojson(path.name, content)] if b"{" in content[:100] else []
    layers = [Layer(layer.name, [each for each in layer.features if each.rings], layer.crs) for layer in layers]
    if not any(layer.features for layer in layers):
        raise ProxdetError(
            f"{file}, named under `boundaries`, has no polygons in a form that proxdet reads. {_FORMS} "
            "If it is a survey, name it before --boundaries."
        )
    return [layer for layer in layers if layer.features]
