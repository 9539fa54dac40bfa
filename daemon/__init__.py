"""The use cases, and their doors: command line, inbox, nightly job, web and notices."""
