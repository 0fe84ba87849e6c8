"""Care of a catalogue over time: backups, erasure, a new base IRI, and the order of changes."""
