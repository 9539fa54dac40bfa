"""What a department remembers of its edits: the definitions that begun duties keep, and its former names."""

from planner.domain.edits.definitions import Begun, Definitions, Superseded
from planner.domain.edits.lineage import Lineage, RuleEdit
from planner.domain.edits.names import Names, Renaming, composed, first_name, former_names
