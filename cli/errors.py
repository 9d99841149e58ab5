"""How a command fails while it still has a result to print."""


class PartlyFailedError(Exception):
    def __init__(self, report: str) -> None:
        super().__init__(report)
        self.report = report
