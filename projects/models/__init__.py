from projects.discovery import import_submodules
from projects.models.assets import Asset
from projects.models.audit import AuditEvent
from projects.models.base import EditableRecord, FixedRecord, ProjectOwned
from projects.models.crediting import CreditingPeriod, YearlyEstimate
from projects.models.files import StoredFile
from projects.models.jobs import Job
from projects.models.members import Membership, Role
from projects.models.notices import Notice
from projects.models.parameters import ParameterValue
from projects.models.project import Project
from projects.models.users import ApiToken, User

__all__ = [
    "ApiToken",
    "Asset",
    "AuditEvent",
    "CreditingPeriod",
    "EditableRecord",
    "FixedRecord",
    "Job",
    "Membership",
    "Notice",
    "ParameterValue",
    "Project",
    "ProjectOwned",
    "Role",
    "StoredFile",
    "User",
    "YearlyEstimate",
]

import_submodules(__name__)
