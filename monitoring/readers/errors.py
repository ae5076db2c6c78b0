"""Why a file cannot be read, in words for the person who brought it."""


class ReadError(ValueError):
    """Names the place, the cause and the cure."""

    def __init__(self, message: str, *, line: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.file = ""
        self.sheet = ""

    def __str__(self) -> str:
        parts = [self.file, self.sheet and f"sheet {self.sheet}", self.line and f"line {self.line}"]
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.message}" if place else self.message


class AmbiguityError(ReadError):
    """The file can be read in several ways. Setting `option` to one of `choices` settles it."""

    def __init__(
        self, question: str, *, option: str, choices: dict[str, str], line: int | None = None
    ) -> None:
        offered = " or ".join(f'"{value}" ({label})' for value, label in choices.items())
        super().__init__(f"{question} Set {option} to {offered}.", line=line)
        self.question = question
        self.option = option
        self.choices = choices

    @property
    def flag(self) -> str:
        return "--" + self.option.replace("_", "-")
