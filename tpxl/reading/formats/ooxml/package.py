"""The zip of XML parts that a workbook is. Parts that are not changed are copied byte for byte."""

import io
import posixpath
import re
import zipfile
from urllib.parse import unquote
from xml.etree import ElementTree

from tpxl.model.errors import InputError
from tpxl.reading.formats import limits

CONTENT_TYPES = "[Content_Types].xml"
TRUE = ("1", "true")
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Package:
    def __init__(self, content: bytes, name: str, archive: zipfile.ZipFile | None = None) -> None:
        limits.refuse_encrypted(content, name)
        if not content.startswith(limits.ZIP_MAGIC):
            raise _other_format(name)
        self.name = name
        self._archive = archive or limits.open_archive(content, name)
        # Part names ignore case.
        self._members = {member.replace("\\", "/").lower(): member for member in self._archive.namelist()}
        self._changes: dict[str, bytes | None] = {}
        books = self.related("", "officeDocument") if self.has("_rels/.rels") else []
        if not books or not books[0].endswith(".xml") or local_name(self.tree(books[0]).tag) != "workbook":
            raise _other_format(name)
        self.workbook = books[0]
        self._root = self.tree(self.workbook)

    def tabs(self) -> list[tuple[str, str, str]]:
        """The name of each sheet, its kind, such as "worksheet", and its part. A macro sheet may have no part."""
        links = self.links(self.workbook)
        entries = ({local_name(key): value for key, value in tab.items()} for tab in self._root.iterfind("{*}sheets/*"))
        return [(entry["name"], *links.get(entry.get("id", ""), ("", ""))) for entry in entries]

    def defined_names(self) -> list[tuple[str, int | None, str]]:
        """Each name, the index of the tab that it belongs to if it does, and what it stands for."""
        return [
            (entry.attrib["name"], int(tab) if (tab := entry.get("localSheetId")) else None, entry.text or "")
            for entry in self._root.iterfind("{*}definedNames/{*}definedName")
        ]

    def setting(self, tag: str, attribute: str) -> str | None:
        element = self._root.find("{*}" + tag)
        return None if element is None else element.get(attribute)

    def parts(self) -> list[str]:
        return [part for part in self._members if self.has(part)]

    def has(self, part: str) -> bool:
        return part.lower() in self._members and self._changes.get(part.lower(), b"") is not None

    def size(self, part: str) -> int:
        return self._archive.getinfo(self._members[part.lower()]).file_size

    def read(self, part: str) -> bytes:
        content = self._changes.get(part.lower())
        if content is None:
            content = limits.read_part(self._archive, self._members.get(part.lower(), part), self.name)
        return content

    def xml(self, part: str) -> bytes:
        """A part as UTF-8. Workbooks have no DTD, and one could make a small part expand without bound."""
        content = self.read(part)
        declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", content)
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else declared[1].decode() if declared else ""
        if encoding.lower() not in ("", "utf-8"):
            content = re.sub(r"^<\?xml[^>]*>", "", content.decode(encoding)).encode()
        if b"<!DOCTYPE" in content:
            raise limits.damaged(self.name)
        return content

    def text(self, part: str) -> str:
        return self.xml(part).decode("utf-8-sig")

    def tree(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.xml(part))

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the target of each of a part's relationships, by id."""
        if not self.has(_links_part(part)):
            return {}
        return {
            link.attrib["Id"]: (link.attrib["Type"].rpartition("/")[2], _resolved(part, link.attrib["Target"]))
            for link in self.tree(_links_part(part))
        }

    def related(self, part: str, kind: str) -> list[str]:
        return [target for link_kind, target in self.links(part).values() if link_kind == kind and self.has(target)]

    def write(self, part: str, text: str) -> None:
        self._members.setdefault(part.lower(), part)
        self._changes[part.lower()] = text.encode()

    def attach(self, filename: str, text: str, kind: str, content_type: str) -> None:
        """Add a part beside the workbook part."""
        part = _resolved(self.workbook, filename)
        self.write(part, text)
        self._append(CONTENT_TYPES, f'Override PartName="/{part}" ContentType="{content_type}"')
        link = f'Relationship Id="tpxl-{kind}" Type="{_RELATIONSHIPS}/{kind}" Target="{filename}"'
        self._append(_links_part(self.workbook), link)

    def detach(self, kind: str) -> None:
        """Remove the workbook's parts of one kind."""
        for part in self.related(self.workbook, kind):
            self._changes[part.lower()] = self._changes[_links_part(part).lower()] = None
            self._drop(CONTENT_TYPES, "Override", f"/{part}")
        self._drop(_links_part(self.workbook), "Relationship", f"/{kind}")

    def to_bytes(self) -> bytes:
        """The same parts always give the same bytes."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for part in self.parts():
                member = zipfile.ZipInfo(self._members[part])
                member.create_system = 0
                archive.writestr(member, self.read(part), zipfile.ZIP_DEFLATED)
        return content.getvalue()

    def _append(self, part: str, element: str) -> None:
        start, _, end = self.text(part).rpartition("</")
        prefix = end[: end.find(":") + 1]
        self.write(part, f"{start}<{prefix}{element}/></{end}")

    def _drop(self, part: str, tag: str, attribute_end: str) -> None:
        element = rf"""<((?:\w+:)?{tag})\b[^>]*{re.escape(attribute_end)}["'][^>]*>(?:\s*</\1>)?"""
        self.write(part, re.sub(element, "", self.text(part), flags=re.IGNORECASE))


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _links_part(part: str) -> str:
    folder, filename = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{filename}.rels")


def _resolved(part: str, target: str) -> str:
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(part), unquote(target))).lstrip("/")


def _other_format(name: str) -> InputError:
    return InputError(f"{name} is not an .xlsx or .xlsm workbook. Save it as one of those and use that.")
