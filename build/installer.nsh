; Puts `coalign` in a folder that is on every user's path already, so that the path itself is left alone.
!macro customInstall
  FileOpen $0 "$LOCALAPPDATA\Microsoft\WindowsApps\coalign.cmd" w
  FileWrite $0 '@"$INSTDIR\resources\bin\coalign.cmd" %*$\r$\n'
  FileClose $0
!macroend

!macro customUnInstall
  Delete "$LOCALAPPDATA\Microsoft\WindowsApps\coalign.cmd"
!macroend
