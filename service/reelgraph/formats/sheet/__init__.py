"""The files that tables come in: CSV and workbooks. `spreadsheets` says what their rows mean."""
