"""Lists the commands, runs one, and turns whatever comes of it into output and an exit status."""

import os
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from daemon.cli import exporting, ledger, operating, planning, repairing, setting_up, tokens
from daemon.cli.arguments import Json
from daemon.cli.outcome import CommandResult, Status
from daemon.cli.screen import show
from daemon.cli.working_time import leave, time_accounts
from planner.domain import Fault, Refusal

COMMANDS: dict[str, dict[str, Callable[..., CommandResult]]] = {
    "Setting up": {
        "demo": setting_up.demo,
        "init": setting_up.init,
        "check": setting_up.check,
        "capacity": setting_up.capacity,
    },
    "Making the roster": {
        "plan": planning.plan,
        "risk": planning.risk,
        "publish": planning.publish,
        "import": planning.import_roster,
        "export": exporting.export,
    },
    "When things change": {
        "apply": repairing.apply,
        "substitutes": repairing.substitutes,
        "undo": repairing.undo,
    },
    "Looking back": {"history": repairing.history, "fairness": ledger.fairness, "hours": ledger.hours},
    "For payroll": {"accounts": time_accounts.accounts, "call-out": time_accounts.call_out},
    "Running the service": {
        "run": operating.run,
        "status": operating.status,
        "notify-test": operating.notify_test,
        "backup": operating.backup,
        "restore": operating.restore,
    },
}
TOKEN_COMMANDS: dict[str, Callable[..., CommandResult]] = {
    "issue": tokens.issue,
    "list": tokens.list_tokens,
    "revoke": tokens.revoke,
}
LEAVE_COMMANDS: dict[str, Callable[..., CommandResult]] = {"check": leave.check}
_INTERRUPTED = 130  # what Typer makes of Ctrl-C


def run(arguments: Sequence[str], started: float) -> int:
    """`started` is the `time.monotonic()` from which a time limit counts."""
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    words = [word for word in arguments if not word.startswith("-")]
    command = " ".join(words[: 2 if words[:1] in (["token"], ["leave"]) else 1])
    outcome = _outcome(arguments or ["--help"], started)
    if outcome is None:
        return Status.DONE
    show(outcome, command, as_json="--json" in options)
    return outcome.status


def _outcome(arguments: Sequence[str], started: float) -> CommandResult | None:
    """None if all went well and has been printed already, as help and the log are."""
    try:
        result = typer.main.get_command(_app()).main(list(arguments), "rosterd", standalone_mode=False, obj=started)
    except Refusal as refusal:
        return CommandResult.refused(refusal.faults)
    except typer.TyperException as error:
        usage = getattr(getattr(error, "ctx", None), "command_path", "rosterd")
        return CommandResult.refused([Fault(usage, f"{error.format_message().rstrip('.')}. See `{usage} --help`.")])
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return CommandResult.failed(f"{place}{error.strerror or error}")
    except Exception as error:
        if os.environ.get("ROSTERD_TRACEBACK"):
            raise
        from daemon.queries.status import damage

        other = f"{type(error).__name__}: {next(iter(str(error).splitlines()), 'no details')}"
        return CommandResult.failed(damage(error) or other)
    if isinstance(result, CommandResult):
        return result
    return CommandResult.failed("interrupted" if result == _INTERRUPTED else "see the log") if result else None


class _PlainFlags:
    """Keeps Typer's help from showing `<bool>` beside a flag, as if it took a value."""

    def get_params(self, ctx: Any) -> list[Any]:
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_PlainFlags, TyperCommand):
    """A command with plain flags."""


class _Group(_PlainFlags, TyperGroup):
    """A group of commands with plain flags."""


def _app() -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog="Exit status: 0 done; 1 done, with open duties or broken rules; 2 refused, nothing changed; 3 failed.",
    )
    app.callback(invoke_without_command=True)(_rosterd)
    for panel, commands in COMMANDS.items():
        for name, command in commands.items():
            app.command(name, cls=_Command, rich_help_panel=panel)(command)
    leave_help, token_help = (
        "Check whether leave could be granted.",
        "Issue, list and revoke sign-in links for the web page.",
    )
    app.add_typer(_group(LEAVE_COMMANDS, leave_help), name="leave", rich_help_panel="When things change")
    app.add_typer(_group(TOKEN_COMMANDS, token_help), name="token", rich_help_panel="Running the service")
    return app


def _group(commands: dict[str, Callable[..., CommandResult]], summary: str) -> typer.Typer:
    group = typer.Typer(cls=_Group, help=summary)
    for name, command in commands.items():
        group.command(name, cls=_Command)(command)
    return group


def _rosterd(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
    _: Json = False,
) -> CommandResult | None:
    """Plans, publishes and repairs a hospital department's duty roster. Start with `rosterd demo`."""
    if context.invoked_subcommand:
        return None
    if not version:
        raise Refusal(Fault("rosterd", "a command is missing. See `rosterd --help`."))
    from importlib import metadata

    number = metadata.version("rosterd")
    return CommandResult(f"rosterd {number}", {"version": number})
