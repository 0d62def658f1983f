"""A whole analysis as one file: the data as it was uploaded, the recipe and the view.

It is a zip archive of those files and one JSON document, so opening it runs no code. docs/dashboard.md
describes the format.
"""

from __future__ import annotations

import io
import json
import zipfile
from dataclasses import dataclass, field
from typing import Any

from psvd.analysis.recipe import Recipe
from psvd.data import datasets
from psvd.data.dataset import Dataset
from psvd.io import limits
from psvd.io.errors import ReadError, damaged, parsing
from psvd.io.formats import archives

FORMAT_VERSION = 1
DOCUMENT = "psvd-analysis.json"
DOCUMENT_BYTES = 1 << 26  # it holds the sample sheet and the edits, but never the matrix
KIND = "saved analysis"

File = tuple[str, bytes]


@dataclass(frozen=True)
class SavedAnalysis:
    recipe: Recipe
    files: list[File] = field(default_factory=list)
    built_in: str | None = None  # the name of a built-in set, which stands in for the files
    design: dict[str, Any] = field(default_factory=dict)  # that set's arguments
    view: dict[str, Any] = field(default_factory=dict)  # the dashboard's page and options, which it checks
    side_files: dict[str, File] = field(default_factory=dict)  # such as new rows, by their place in a view

    def source(self) -> Dataset | list[File]:
        """Return what the recipe applies to."""
        if self.built_in is None:
            return self.files
        with parsing(KIND):
            limits.check_shape([self.design.get("rows", 1), self.design.get("columns", 1)])
            return datasets.load(self.built_in, **self.design)

    def to_bytes(self) -> bytes:
        """Members are numbered, since the names of a visitor's files may repeat or look like paths."""
        document = {
            "psvd_analysis": FORMAT_VERSION,
            "files": [name for name, _ in self.files],
            "side_files": {place: name for place, (name, _) in self.side_files.items()},
            "built_in": self.built_in,
            "design": self.design,
            "recipe": json.loads(self.recipe.to_json()),
            "view": self.view,
        }
        with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(DOCUMENT, json.dumps(document, indent=1))
            for number, (_, content) in enumerate([*self.files, *self.side_files.values()], start=1):
                archive.writestr(f"files/{number}", content)
        return stream.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> SavedAnalysis:
        with parsing(KIND):
            archive = archives.open_zip(content)
            limits.check_count(archive.getinfo(DOCUMENT).file_size, DOCUMENT_BYTES, "bytes of recipe")
            document = json.loads(_member(archive, DOCUMENT))
            if (version := document["psvd_analysis"]) > FORMAT_VERSION:
                raise ReadError(
                    f"This analysis has format {version}, and this psvd reads up to {FORMAT_VERSION}; "
                    "upgrade psvd."
                )
            names = [*document["files"], *document["side_files"].values()]
            members = [f"files/{number}" for number in range(1, len(names) + 1)]
            limits.check_upload(sum(archive.getinfo(member).file_size for member in members))
            stored = [
                (str(name), _member(archive, member)) for name, member in zip(names, members, strict=True)
            ]
            count = len(document["files"])
            files = stored[:count]
            side_files = dict(zip(document["side_files"], stored[count:], strict=True))
            built_in = None if files else document["built_in"]
            design, view, recipe = dict(document["design"]), dict(document["view"]), dict(document["recipe"])
        if not files and not isinstance(built_in, str):
            raise damaged(KIND)
        return cls(Recipe.from_json(recipe), files, built_in, design, view, side_files)


def is_saved_analysis(content: bytes) -> bool:
    """The document is the archive's first member, so even a file that is cut short is recognised."""
    name_at = 30  # in a zip member's header
    return archives.is_zip(content) and content.startswith(DOCUMENT.encode(), name_at)


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    """Asking for the declared size keeps a member that lies about it from expanding further."""
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size)
