"""What earlier releases offered under `store`, and where it is now.

A first home in this folder is a facade, for names whose parameters or behaviour have changed.
"""

from planner._compat.old_names import Moved, install

_DATABASE = "store._compat.database"

MOVED: dict[str, Moved] = {
    "store.backups": Moved("store.backup.archives"),
    "store.database.editions": Moved(
        "store.database.configurations",
        Edition="ConfigRevision",
        files_of=f"{_DATABASE}:files_of",
        add=f"{_DATABASE}:add",
    ),
    "store.database.entries": Moved("store.database.events", row_of=f"{_DATABASE}:row_of"),
    "store.database.proposals": Moved(_DATABASE, "store.database.proposed_repairs"),
    "store.database.rosters": Moved(_DATABASE, Planning="PeriodState", State="replanner.record.change_set:Stage"),
    "store.database.versions": Moved(_DATABASE),
    "store.exports.calendars": Moved("store._compat.calendars", "store.exports.calendar_files"),
    "store.exports.issue": Moved("store.exports.view", Issue="ExportView"),
    "store.exports.pages": Moved("store._compat.pages", "store.exports.html_pages", Call="CallSheetRow"),
    "store.exports.roster_grids": Moved("store._compat.workbook", "store.exports.roster_workbook"),
    "store.exports.sheets": Moved("store.exports.sheets", Book="StyledWorkbook"),
    "store.exports.workbook": Moved("store._compat.workbook", "store.exports.roster_workbook"),
    "store.inputs": Moved("store.config.inputs"),
    "store.journal_files": Moved("store.backup.journal_files", Point="Position", Record="JournalFile"),
    "store.locks": Moved("store.system.locks", "store.system.files"),
    "store.nottingham": Moved("store._compat.nottingham", "store.config.nottingham"),
    "store.out_folder": Moved(
        "store.exports.csv_tables", "store.system.files", replace="write_atomically", sweep="sweep_leftovers"
    ),
    "store.private_files": Moved("store._compat.private_files", "store.system.files"),
    "store.reading.date_forms": Moved(
        "store.reading.values.dates", Written="DateParts", Clock="TimeOfDay", written="date_parts"
    ),
    "store.reading.dates": Moved("store.reading.values.dates", Dates="DateReader"),
    "store.reading.delimited": Moved("store.reading.formats.delimited"),
    "store.reading.department_tables": Moved("store.reading.tables.department_tables"),
    "store.reading.drops": Moved(
        "store.reading.inbox_files", "store.reading.formats.files", read_drop="read_inbox_file"
    ),
    "store.reading.event_files": Moved("store.reading.events.files", "store.reading.events.rows"),
    "store.reading.event_words": Moved("store.reading.events.vocabulary"),
    "store.reading.events": Moved("store._compat.events", "store.reading.events.reader", Told="RawEvent"),
    "store.reading.files": Moved("store.reading.formats.files"),
    "store.reading.grid_blocks": Moved("store.reading.grids.blocks"),
    "store.reading.grid_checks": Moved("store.reading.grids.reader"),
    "store.reading.grid_days": Moved("store.reading.grids.days"),
    "store.reading.grids": Moved("store.reading.grids.reader"),
    "store.reading.headings": Moved("store.reading.tables.headings"),
    "store.reading.names": Moved("store.reading.values.names"),
    "store.reading.people": Moved("store.reading.tables.people"),
    "store.reading.roster_grids": Moved("store.reading.rosters.grids"),
    "store.reading.roster_lists": Moved(
        "store.reading.rosters.lists", "store.reading.rosters.cells", Part="SheetRoster", RosterWords="RosterCells"
    ),
    "store.reading.rosters": Moved("store.reading.rosters.reader"),
    "store.reading.tables": Moved("store.reading.tables.table"),
    "store.reading.text": Moved("store._compat.text"),
    "store.reading.typed_events": Moved("store.reading.events.files"),
    "store.reading.values": Moved("store.reading.values.cells"),
    "store.reading.wishes": Moved("store.reading.grids.wishes"),
    "store.reading.workbook_child": Moved("store.reading.formats.workbook_child"),
    "store.reading.workbooks": Moved("store.reading.formats.workbooks"),
    "store.reading.yaml_text": Moved("store.reading.formats.yaml_text"),
    "store.restoring": Moved("store.backup.restoring"),
    "store.scaffold": Moved("store.config.scaffold"),
    "store.service_settings": Moved("store.config.service_settings"),
    "store.settings": Moved("store.config.settings"),
    "store.settings_faults": Moved("store.config.settings_faults"),
    "store.wish_files": Moved("store.config.wish_files"),
}

install(MOVED)
