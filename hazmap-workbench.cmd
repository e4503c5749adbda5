@echo off
rem Starts the workbench. Drop a study, or its folder, on this file to open it.
"%~dp0.venv\Scripts\hazmap-workbench.exe" %*
if errorlevel 1 pause
