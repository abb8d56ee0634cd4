"""One file of a program."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    """`name` is a relative path with forward slashes. A file of data goes with the program but is not `printed`."""

    name: str
    text: str
    printed: bool = True
    language: str = ""  # a name that Pygments knows, where the extension does not tell

    @property
    def file(self) -> str:
        """The name without its folders."""
        return self.name.rpartition("/")[2]

    @property
    def lines(self) -> list[str]:
        """Only a real line end parts lines: a form feed or U+2028 is text."""
        return self.text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
