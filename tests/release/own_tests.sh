#!/usr/bin/env bash
# Runs the tests of release 2d566db, unchanged, against the product in this checkout. Arguments go to pytest:
#
#     ./run tests/release/own_tests.sh -n0 tests/daemon/test_clock.py
#
# The release supplies its tests, the benchmarks that they import, and the manual whose examples they run. The four
# packages and deploy/ are today's.
set -euo pipefail

commit=2d566db
# List a test only if it uses a private name, or demands what a later release had to change. Each is a prefix.
deselected=(
    "tests/store/test_settings.py::test_a_bad_setting_is_refused_with_its_line_and_the_way_out[format: 2"  # format 2 now exists
    tests/daemon/service/test_nightly.py::test_after_downtime_every_period_that_has_fallen_due  # publishes days that are over
    tests/planner/test_manual.py::test_every_setting_is_in_the_reference  # holds today's keys against its own manual
    # Likewise, for kinds that are new or have new keys.
    "tests/planner/test_manual.py::test_every_example_works_in_the_starter[rules/"{apart,only-with,wanted,at-work,workplace-cover,home-workplace,same-workplace,cycle,substitutes}.md
    "tests/planner/test_manual.py::test_every_kind_has_a_page_with_its_keys_and_its_sentence["{apart,only-with,wanted,at-work,workplace-cover,home-workplace,same-workplace,spare,rest,stretch,count,cycle,block,run,wishes,substitutes}"]"
    tests/planner/test_presets.py::test_every_limit_is_tested  # the presets of format 2 have more limits
    # These hold its own tables against today's commands, rule kinds and routes, of which there are more.
    "tests/daemon/cli/test_manners.py::test_every_command_is_in_the_manual["{accounts,call-out,risk,notify-test}"]"
    tests/planner/test_rules.py::test_every_kind_has_a_boundary
    tests/daemon/web/test_roles.py::test_the_table_holds_every_route
    "tests/store/exports/test_round_trip.py::test_export_then_import_gives_the_same_roster[anaesthesia]"  # a new template, whose workplaces have their own file
    'tests/store/reading/test_rosters.py::test_a_cell_may_name_two_people[M\xfcller / Weber (until noon)]'  # the time was dropped
    # Physicians read weekdays and local dates in mails, and no rule's name on their page.
    tests/daemon/service/test_courier.py::test_each_person_whose_duties_changed_gets_one_mail_that_does_not_say_why
    tests/daemon/web/test_personal.py::test_a_trade_that_breaks_a_rule_is_refused_with_the_choice_kept
)

root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/rosterd"
git -C "$root" archive "$commit" tests benchmarks docs README.md LICENSE pyproject.toml | tar -x -C "$scratch/rosterd"
for name in daemon planner replanner store deploy; do
    ln -s "$root/$name" "$scratch/rosterd/$name"
done
if [ -d "$root/../shared" ]; then
    ln -s "$root/../shared" "$scratch/shared"
fi

cd "$scratch/rosterd"
# First on the path, also for child processes, whichever rosterd is installed.
PYTHONPATH=$PWD python -m pytest -p no:cacheprovider "${deselected[@]/#/--deselect=}" "$@"
