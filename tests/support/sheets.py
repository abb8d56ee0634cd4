"""A question sheet as a student fills it in, and a workbook as an instructor reads it."""

import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
from lxml import etree

from support.documents import NS, find

BODY = "word/document.xml"


def blanks(file):
    """The names of a sheet's blanks, such as 1/gradient.x."""
    return [tag.partition("#")[0] for tag in find(file, "//w:sdt/w:sdtPr/w:tag/@w:val")]


def typed(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def maths(text):
    return f'<m:r><m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def elements(xml):
    declared = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NS.items())
    return list(etree.fromstring(f"<all {declared}>{xml}</all>"))


def rewritten(file, change, part=BODY):
    """The bytes of a Word file in which `change` has turned one part's bytes into others."""
    buffer = io.BytesIO()
    data = file if isinstance(file, bytes) else Path(file).read_bytes()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return buffer.getvalue()


def filled(file, answers, after=None):
    """An answer is text, or XML where it begins with <w: or <m:. `after` holds paragraphs that follow a blank."""

    def change(xml):
        root = etree.fromstring(xml)
        tags = root.xpath("//w:sdtPr/w:tag", namespaces=NS)
        controls = {tag.values()[0].partition("#")[0]: tag.getparent().getparent() for tag in tags}
        for name, answer in answers.items():
            properties, content = controls[name]
            etree.strip_elements(properties, f"{{{NS['w']}}}showingPlcHdr")
            content[:] = elements(answer if answer.startswith(("<w:", "<m:")) else typed(answer))
        for name, paragraphs in (after or {}).items():
            for paragraph in reversed(elements(paragraphs)):
                controls[name].getparent().addnext(paragraph)
        return etree.tostring(root, encoding="UTF-8", xml_declaration=True)

    return rewritten(file, change)


def tables(file):
    """Each sheet's rows by its title, a row a dictionary. Line breaks in a heading are spaces."""
    found = {}
    for sheet in openpyxl.load_workbook(file, data_only=True):
        header, *rows = sheet.iter_rows(values_only=True)
        found[sheet.title] = [dict(zip((each.replace("\n", " ") for each in header), row, strict=True)) for row in rows]
    return found


def write_roster(folder, *students):
    path = Path(folder, "roster.csv")
    path.write_text("ID,Name\n" + "".join(f'{number},"{name}"\n' for number, name in students), encoding="utf-8")
    return path
