"""The use cases, each written once. Every door opens a `Desk` and calls them."""
