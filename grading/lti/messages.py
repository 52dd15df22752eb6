"""What an LMS sends, read into plain values."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AliasPath, BaseModel, BeforeValidator, ConfigDict, Field

from grading.courses.models import Role
from grading.lti.models import LONGEST_ADDRESS
from grading.tables.cells import text_cell
from grading.tables.ids import MAX_ID_LENGTH

CORE = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_COURSE_ROLE = re.compile(r"(?:http://purl\.imsglobal\.org/vocab/lis/v2/membership[#/])?([\w#]+)")


def plain(value: object, limit: int = 200) -> str:
    """Text that is only shown: anything else is none."""
    text = str(value) if isinstance(value, str | int) else ""
    return text_cell(text.encode(errors="replace").decode().replace("\0", "")).text[:limit]


def _student_id(text: str) -> str:
    # A variable that the LMS will not fill in comes back as it was written, with its "$".
    is_usable = len(text) <= MAX_ID_LENGTH and any(map(str.isdecimal, text)) and text[0] != "$"
    return text if is_usable else ""


Words = Annotated[str, BeforeValidator(lambda value: plain(value))]
StudentId = Annotated[Words, AfterValidator(_student_id)]
Id = Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,255}$")]
Address = Annotated[
    str, Field(pattern=r"^[!-~]*$", max_length=LONGEST_ADDRESS), BeforeValidator(lambda v: v or "")
]


def _at(*path: str, default: Any = "") -> Any:
    return Field(default, validation_alias=AliasPath(*path))


class Message(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, populate_by_name=True)


class Member(Message):
    """A line of the LMS's roster."""

    sub: Id = _at("user_id", default=...)
    roles: list[Words]
    name: Words = ""
    given_name: Words = ""
    family_name: Words = ""
    email: Words = ""
    number: StudentId = _at("lis_person_sourcedid")
    status: Words = "Active"

    @property
    def full_name(self) -> str:
        return self.name or f"{self.given_name} {self.family_name}".strip()[:200]

    @property
    def _course_roles(self) -> set[str]:
        """Roles in the institution say nothing of this course, and are left out."""
        matches = filter(None, map(_COURSE_ROLE.fullmatch, self.roles))
        return {part for match in matches for part in match[1].split("#")}

    @property
    def staff_role(self) -> Role | None:
        if any(role.startswith("TeachingAssistant") for role in self._course_roles):
            return Role.ASSISTANT  # Canvas calls them Instructor as well.
        return Role.INSTRUCTOR if "Instructor" in self._course_roles else None

    @property
    def is_learner(self) -> bool:
        return "Learner" in self._course_roles and not self.staff_role


class Claims(Member):
    """A launch."""

    sub: Id
    roles: list[Words] = _at(CORE + "roles", default=...)
    number: StudentId = _at(CORE + "lis", "person_sourcedid")
    custom_number: StudentId = _at(CORE + "custom", "student_id")
    version: Literal["1.3.0"] = _at(CORE + "version", default=...)
    kind: Literal["LtiResourceLinkRequest", "LtiDeepLinkingRequest"] = _at(
        CORE + "message_type", default=...
    )
    deployment: Id = _at(CORE + "deployment_id", default=...)
    context_id: Id = _at(CORE + "context", "id")
    context_title: Words = _at(CORE + "context", "title")
    resource_link: Words = _at(CORE + "resource_link", "id")
    assignment: Words = _at(CORE + "custom", "assignment")
    locale: Words = _at(CORE + "launch_presentation", "locale")
    roster_url: Address = _at(ROSTER, "context_memberships_url")
    columns_url: Address = _at(GRADES, "lineitems")
    column_url: Address = _at(GRADES, "lineitem")
    return_url: Address = _at(DEEP_LINKING + "deep_linking_settings", "deep_link_return_url")
    return_data: Any = _at(DEEP_LINKING + "deep_linking_settings", "data", default=None)

    def model_post_init(self, _: Any, /) -> None:
        self.number = self.number or self.custom_number

    @property
    def is_deep_linking(self) -> bool:
        return self.kind == "LtiDeepLinkingRequest"


class LineItem(Message):
    url: Address = _at("id", default=...)
    resource: Words = _at("resourceId")
