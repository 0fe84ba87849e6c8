"""How Europeana will rate records, and what would raise them. See docs/quality.md."""
