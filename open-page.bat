@echo off
rem Double-click this on Windows to open the page. The first time takes a minute or two.
set python=python
where py >nul 2>nul && set python=py -3
%python% "%~dp0run.py" app %* || pause
