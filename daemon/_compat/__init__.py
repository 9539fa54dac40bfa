"""What earlier releases offered under `daemon`, and where it is now.

A home in this folder is a facade, for names whose parameters or behaviour have changed.
"""

from planner._compat.old_names import Moved, install

_DESK, _AMENDING, _READING = "daemon._compat.desk", "daemon._compat.amending", "daemon._compat.reading"
_USE_CASES, _EXPORTING, _SERVICE = "daemon._compat.use_cases", "daemon._compat.exporting", "daemon._compat.service"
_CLI, _WEB = "daemon._compat.cli", "daemon._compat.web"


def _at(home: str, names: str) -> dict[str, str]:
    return {name: f"{home}:{name}" for name in names.split()}


def _page(name: str, *homes: str, **renamed: str) -> dict[str, Moved]:
    """Its functions took a `visit`, and are given that name back."""
    keywords = {"context": "visit", "app": "site"}
    return {f"daemon.web.pages.{name}": Moved(f"daemon.web.routes.{name}", *homes, **renamed).taking(**keywords)}


MOVED: dict[str, Moved] = {
    "daemon.access": Moved(
        "daemon.queries.access",
        "daemon.usecases.tokens",
        **_at(_USE_CASES, "issue listed revoke recognise recognise_feed"),
    ),
    "daemon.backups": Moved(
        "daemon.usecases.backups",
        **_at("store.backup.restoring", "refuse_if_database_is_lost"),
        **_at(_USE_CASES, "after_commit backup nightly_backup"),
    ),
    "daemon.cli.arguments": Moved(**_at(_CLI, "open_desk open_desk_beside_service refused_edit typed_day")),
    "daemon.cli.outcome": Moved(**_at(_CLI, "Outcome plain")),
    "daemon.cli.planning": Moved(**_at("daemon.solving.budget", "CLOSING_SECONDS BUSY_MARGIN")),
    "daemon.cli.reports": Moved(**_at(_CLI, "report_data reason_data staffing")),
    "daemon.cli.watching": Moved("daemon.cli.progress"),
    "daemon.demo": Moved("daemon.cli.demo", **_at("daemon._compat.demo", "Service Story story")),
    "daemon.desk": Moved(**_at(_DESK, "Desk")),
    "daemon.desk.applying": Moved(
        Drop="daemon.usecases.files:InboxFile",
        **_at(_USE_CASES, "stored_receipt apply_drops apply_file apply_events undo extend_absences apply_wishes"),
    ),
    "daemon.desk.archive": Moved("daemon.state.cache", "planner.domain.department", **_at(_DESK, "Archive")),
    "daemon.desk.books": Moved("replanner.record.state", **_at(_DESK, "Books")),
    "daemon.desk.cancelling": Moved(**_at(_AMENDING, "target_of cancel unworked")),
    "daemon.desk.checking": Moved(**_at(_USE_CASES, "check_input check_roster")),
    "daemon.desk.desk": Moved(**_at(_DESK, "Desk")),
    "daemon.desk.drafts": Moved(
        "replanner.settling.drafts", **_at(_AMENDING, "refitted refitted_with_pins keep_valid")
    ),
    "daemon.desk.edits": Moved(**_at(_USE_CASES, "cause"), **_at(_AMENDING, "leavers follow")),
    "daemon.desk.effects": Moved(**_at(_AMENDING, "Effects")),
    "daemon.desk.entering": Moved(
        "replanner.events.entering",
        "replanner.events.approvals",
        "replanner.events.handling",
        **_at(_AMENDING, "Clerk"),
    ),
    "daemon.desk.fairness": Moved(**_at(_USE_CASES, "fairness hours")),
    "daemon.desk.history": Moved(**_at(_USE_CASES, "history")),
    "daemon.desk.importing": Moved(**_at(_USE_CASES, "import_roster")),
    "daemon.desk.ledger": Moved(**_at(_READING, "with_balances with_next_balances balances statement statements")),
    "daemon.desk.messages": Moved("daemon.messages.lines", **_at(_AMENDING, "alert bad_edit to_people to_scheduler")),
    "daemon.desk.notices": Moved("daemon.usecases.alerts", **_at(_USE_CASES, "alert raise_reminders")),
    "daemon.desk.offers": Moved(**_at(_USE_CASES, "offer waiting accept turn_down")),
    "daemon.desk.out": Moved("daemon.state.derived_tables", **_at(_READING, "refresh warm_up stored gaps stored_gaps")),
    "daemon.desk.planning": Moved("daemon.solving.budget", **_at(_USE_CASES, "next_period plan explain")),
    "daemon.desk.proposals": Moved(
        **_at(_AMENDING, "awaited_seats propose named_by those_waiting review carry_out reopen")
    ),
    "daemon.desk.publishing": Moved(**_at(_USE_CASES, "publish")),
    "daemon.desk.receipts": Moved(
        "daemon.messages.receipts", **_at(_USE_CASES, "to_json from_json"), **_at(_AMENDING, "of_amendment")
    ),
    "daemon.desk.repairing": Moved(
        "replanner.settling.published", **_at(_AMENDING, "Disturbance settle follow_up after_swap")
    ),
    "daemon.desk.reports": Moved("daemon.queries.reports", **_at(_READING, "situation_of of_each without_substitute")),
    "daemon.desk.results": Moved("daemon.results", "replanner.record.disruption", **_at(_USE_CASES, "PeriodState")),
    "daemon.desk.roster_files": Moved("daemon.queries.roster_files", **_at(_READING, "by_period")),
    "daemon.desk.substitutes": Moved(**_at(_USE_CASES, "lists verdicts")),
    "daemon.desk.views": Moved(
        **_at(_USE_CASES, "periods roster report situation away proposals attention without_wishes")
    ),
    "daemon.desk.wording": Moved(
        "daemon.messages.lines", "replanner.record.describing", **_at(_USE_CASES, "told summary open_duty")
    ),
    "daemon.exporting": Moved(
        **_at(_EXPORTING, "Refresher calendar_feed check_target export export_call_sheet export_report export_wishes"),
        **_at(_EXPORTING, "refresh seconds_needed wish_workbook"),
    ),
    "daemon.exporting.files": Moved(
        "daemon.exporting.on_request",
        **_at(_EXPORTING, "export export_report export_call_sheet export_wishes check_target"),
    ),
    "daemon.exporting.out": Moved(
        "daemon.exporting.upkeep", **_at(_EXPORTING, "state is_fresh refresh seconds_needed")
    ),
    "daemon.exporting.refresher": Moved(**_at(_EXPORTING, "Refresher")),
    "daemon.exporting.rendering": Moved(
        "daemon.exporting.contents",
        **_at(
            _EXPORTING, "issue_of current_issue workbook page call_sheet calendar calendar_feed wishing wish_workbook"
        ),
    ),
    "daemon.service.arrivals": Moved("daemon.service.write_detector", Arrivals="WriteDetector"),
    "daemon.service.claims": Moved("daemon.state.claims"),
    "daemon.service.courier": Moved("daemon.service.outbox", "store.delivery.targets", **_at(_SERVICE, "Courier send")),
    "daemon.service.inbox": Moved(**_at(_SERVICE, "Inbox")),
    "daemon.service.nightly": Moved(**_at("daemon.queries.status", "due_date night_of"), **_at(_SERVICE, "Nightly")),
    "daemon.service.running": Moved(**_at(_SERVICE, "Service serving")),
    "daemon.service.watching": Moved(**_at(_SERVICE, "Watcher")),
    "daemon.solver": Moved("daemon.solving.jobs"),
    "daemon.status": Moved("daemon.queries.status", "daemon.usecases.monitoring", **_at(_USE_CASES, "status_of")),
    "daemon.web": Moved(**_at(_WEB, "WebServer serve")),
    "daemon.web.app": Moved(**_at(_WEB, "build")),
    "daemon.web.discretion": Moved(**_at(_WEB, "obstacle discreet_refusals")),
    "daemon.web.gate": Moved("daemon.web.authorisation", **_at(_WEB, "Anyone Physician Office Scheduler")),
    "daemon.web.grid": Moved(**_at(_WEB, "grid_of days_away")),
    "daemon.web.outcomes": Moved("daemon.web.idempotency", Outcomes="IdempotencyCache"),
    "daemon.web.pages": Moved(),
    **_page("cover", **_at(_WEB, "cards")),
    **_page("draft"),
    **_page("entrance", OurSite="State", **_at(_WEB, "sign_in_form")),
    **_page("fairness"),
    **_page("history"),
    **_page("personal", "daemon.queries.substitutes.exchanges"),
    **_page("roster"),
    **_page("sick_call", "daemon.web.forms.sick_call"),
    **_page("today"),
    **_page("wishes", "daemon.queries.wishes", **_at(_WEB, "open_for_wishes")),
    "daemon.web.plan_run": Moved("daemon.web.background_plan", **_at(_WEB, "PlanRun")),
    "daemon.web.rendering": Moved("daemon._compat.dates"),
    "daemon.web.seats": Moved("daemon.queries.rosters.seats"),
    "daemon.web.server": Moved(**_at(_WEB, "WebServer serve")),
    "daemon.web.site": Moved(**_at(_WEB, "Site")),
    "daemon.web.visit": Moved(**_at(_WEB, "T Visit")),
}

install(MOVED)
