"""What a view reads, and running it. Every document, export and rating gets its views here."""
