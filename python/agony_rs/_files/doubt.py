"""What is wrong or unclear in a file, and the options of `read` that may mend it."""

from typing import Any


class Advice:
    """Options, and the condition under which they are right, such as "If it gives the winner"."""

    def __init__(self, condition: str, last_resort: bool = False, /, **options: Any) -> None:
        """A last resort loses rows, so it is given only if no other advice works."""
        self.condition, self.last_resort, self.options = condition, last_resort, options

    def after(self, condition: str) -> str:
        """Another condition and this one, as one."""
        return f"{condition}, and {self.condition[0].lower()}{self.condition[1:]}"


class Doubt(ValueError):
    """Raised, it refuses the file; listed, it is a warning. The reader tries each piece of advice,
    and adds those that work to the message."""

    def __init__(self, text: str, *advice: Advice) -> None:
        super().__init__(text)
        self.advice = advice
