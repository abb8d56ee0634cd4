"""Mends what other programs leave wrong in a template, so that Word opens the report without repairing it."""

from __future__ import annotations

from reportgen.word.package import RELATIONSHIP, WORD_TYPE, Package, serialise

_EXPECTED = {
    "settings": ("word/settings.xml", WORD_TYPE.format("settings")),
    "fontTable": ("word/fontTable.xml", WORD_TYPE.format("fontTable")),
    "theme": ("word/theme/theme1.xml", "application/vnd.openxmlformats-officedocument.theme+xml"),
}


def mend(package: Package, ours: Package) -> None:
    main = package.main
    package.declare(main, WORD_TYPE.format("document.main"))  # It may have been a .dotx or a .docm.
    # Word 2010's second copy of the styles would no longer agree with the first.
    package.remove(main, "stylesWithEffects", "vbaProject")
    for kind, (part, content_type) in _EXPECTED.items():
        if not package.related(main, kind):
            for source in ours.related(ours.main, kind):
                package.remove(main, kind)
                package.add(main, part, RELATIONSHIP + kind, content_type, serialise(ours.xml(source)))
