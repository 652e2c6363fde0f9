#!/bin/sh
# Double-click this on macOS or Linux to open the page. The first time takes a minute or two.
cd "$(dirname "$0")" && exec python3 run.py app "$@"
