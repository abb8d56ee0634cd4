"""Zip archives (docx and xlsx), judged by their directory before anything is unpacked."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

from reportgen import limits
from reportgen.errors import InputError, Location, Message
from reportgen.files.text import read_bytes

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .doc and .xls, and any Office file with a password


def is_office_file(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OFFICE))


def read_archive(path: Path | str) -> io.BytesIO:
    """The file's bytes, for a library to open, once they are known to be an archive within the limits."""
    return checked_archive(read_bytes(path, limits.DATA_BYTES), str(path))


def checked_archive(data: bytes, file: str) -> io.BytesIO:
    """`zipfile` never unpacks more than the directory declares, so the declared sizes are a true bound."""
    where = Location(file)
    entries = data.count(b"PK\x01\x02")  # counted first, since listing a huge directory is itself slow
    members = Message("The number of files in the archive", "アーカイブ内のファイル数")
    limits.require(entries, limits.ARCHIVE_MEMBERS, members, where)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise damaged(file) from None
    limits.require(size, limits.UNPACKED_BYTES, Message("The unpacked size in bytes", "展開後のバイト数"), where)
    return io.BytesIO(data)


def damaged(file: str) -> InputError:
    return InputError(
        Message(
            "The file is damaged, has a password, or is not in the expected format (.docx or .xlsx).",
            "ファイルが壊れているか、パスワード付きか、想定した形式（.docx や .xlsx）ではありません。",
        ),
        Message(
            "Save it again from Word or Excel in that format, without a password.",
            "Word や Excel で、パスワードを付けずにその形式で保存し直してください。",
        ),
        Location(file),
    )
