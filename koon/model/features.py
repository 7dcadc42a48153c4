"""What a model can have beyond the paper's."""

from enum import StrEnum


class Feature(StrEnum):
    """Each method lists those that it supports. The values are the words used in messages."""

    CREWS = "crews"
    GROUPS = "groups"
    COMMON_CAUSES = "common causes"
    FAILED_STARTS = "failed starts"
    WEAR = "wear"

    def __repr__(self) -> str:
        return repr(self.value)
