"""The ways SimLab refuses or gives up, each with a message fit to show a user."""

UNEXPECTED = "Something went wrong inside SimLab. Your case is safe; the server's log has the details."


class CaseError(ValueError):
    """Bad input. The message names the component, the field and the remedy; `remedy` is its last part alone."""

    def __init__(self, remedy: str, where: str = "") -> None:
        super().__init__(f"{where}: {remedy}" if where else remedy)
        self.remedy = remedy


class SolveError(RuntimeError):
    """The solver stopped with neither an answer nor a proof that there is none."""
