"""The tool for tables: files in, the filed table out. It stands on the library, which never imports it."""
