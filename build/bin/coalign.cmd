@echo off
setlocal
set "COALIGN_COMMAND_LINE=%~n0"
"%~dp0..\..\Coalign.exe" -- %*
exit /b %errorlevel%
