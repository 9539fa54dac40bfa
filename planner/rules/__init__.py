"""The rule kinds. Each yields terms, which is all that scoring, search and repair know of it."""

from typing import Annotated, get_args

from pydantic import Field

from planner.rules.availability import AfterAbsence, Away, Eligibility, Spare
from planner.rules.base import COVER_TIER, MUST_TIER, NEVER_TIER, NOBODY, PRICE_UNIT, Mention, Owned, Part, Rule, Term
from planner.rules.counts import Count, FixedNumber
from planner.rules.cover import Capacity, Cover, Overstaffed, Skill, Substitutes
from planner.rules.cycles import Cycle
from planner.rules.fairness import Balance, Ratio, Share
from planner.rules.pairs import Apart, OnlyWith
from planner.rules.personal import PersonalRule, read_parameter
from planner.rules.rest import BackToBack, Break, NoOverlap, OneAtATime, Rest, Stretch
from planner.rules.sequences import Block, Pattern, RestAfterRun, Run
from planner.rules.teams import LateStarts, TeamPresence
from planner.rules.wishes import Commitments, Ideal, Wishes
from planner.rules.workplaces import (
    AtWork,
    FullWorkplace,
    HomeWorkplace,
    OnePlace,
    SameWorkplace,
    Wanted,
    WorkplaceCover,
)

_Kinds = (
    Cover | Skill | Capacity | Spare | AfterAbsence | OneAtATime | Rest | Break | Stretch | BackToBack | Pattern
    | Run | RestAfterRun | Block | Cycle | Count | FixedNumber | Wishes | Commitments | Ideal | Share | Balance | Ratio
    | TeamPresence | LateStarts | Apart | OnlyWith | Wanted | AtWork | WorkplaceCover | HomeWorkplace | SameWorkplace
    | Substitutes
)  # fmt: skip
AnyRule = Annotated[_Kinds, Field(discriminator="kind")]
KINDS: dict[str, type[Rule]] = {kind.model_fields["kind"].default: kind for kind in get_args(_Kinds)}
BUILT_IN_NAMES = ("eligibility", "absence", "overstaffed")


def with_built_ins(
    rules: list[Rule], *, workplaces: bool = False, placements: bool = False, wanted: bool = False
) -> tuple[Rule, ...]:
    """No department can do without these. Its own rule of a kind takes the place of the built-in one."""
    built_in: list[Rule] = [Eligibility(name="eligibility"), Away(name="absence")]
    if not any(rule.FILLS_SEATS and rule.level == "prefer" for rule in rules):
        built_in.append(Overstaffed(name="overstaffed"))
    if not any(rule.FILLS_SEATS for rule in rules):
        built_in.append(Cover(name="cover"))
    if not any(rule.binds_all("moment") for rule in rules):
        daily = any(rule.binds_all("day") for rule in rules)
        built_in.append(NoOverlap(name="no-overlap") if daily else OneAtATime(name="no-overlap", per="moment"))
    usual: list[Rule] = [Wanted(name="wanted")] if wanted else []
    if workplaces or placements:
        built_in += [OnePlace(name="one-place"), FullWorkplace(name="full-workplace")]
        usual += [AtWork(name="at-work")] if workplaces else []
        usual += [WorkplaceCover(name="workplace-cover")]
    built_in += [rule for rule in usual if not any(isinstance(own, type(rule)) for own in rules)]
    return (*built_in, *rules)
