; Puts `coalign` in a folder that is on every user's path already, so that the path itself is left alone.
; cmd reads a script in the console's code page, which can't hold every user's name. So the script is plain ASCII and
; finds the app through a variable, or in the usual place from a terminal that was open before that was set.
!include WinMessages.nsh

!macro announceEnvironment
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro customInstall
  WriteRegStr HKCU "Environment" "COALIGN_INSTALL_DIR" "$INSTDIR"
  !insertmacro announceEnvironment
  FileOpen $0 "$LOCALAPPDATA\Microsoft\WindowsApps\coalign.cmd" w
  FileWrite $0 '@if defined COALIGN_INSTALL_DIR "%COALIGN_INSTALL_DIR%\resources\bin\coalign.cmd" %*$\r$\n'
  FileWrite $0 '@"%LOCALAPPDATA%\Programs\coalign\resources\bin\coalign.cmd" %*$\r$\n'
  FileClose $0
!macroend

!macro customUnInstall
  Delete "$LOCALAPPDATA\Microsoft\WindowsApps\coalign.cmd"
  DeleteRegValue HKCU "Environment" "COALIGN_INSTALL_DIR"
  !insertmacro announceEnvironment
!macroend
