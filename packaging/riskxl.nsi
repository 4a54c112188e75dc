; The installer's steps. build.py compiles this, and gives it FILES, OUTPUT and VERSION.
Target amd64-unicode
SetCompressor /SOLID lzma
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\riskxl"
!define ADDIN "$APPDATA\Microsoft\Excel\XLSTART\riskxl.xlam"
!define SHORTCUT "$SMPROGRAMS\riskxl manual.lnk"
; The one folder that is deleted whole. The user chooses $INSTDIR, and may keep workbooks in it.
!define OWN "$INSTDIR\riskxl-program"
!define PYTHON '"${OWN}\python.exe"'
!define IN_USE 3
!define INCOMPLETE 4

Name "riskxl ${VERSION}"
OutFile "${OUTPUT}"
BrandingText " "
InstallDir "$LOCALAPPDATA\Programs\riskxl"
InstallDirRegKey HKCU "${KEY}" InstallLocation
; Or a file that cannot be written would be skipped without a word in a silent run.
AllowSkipFiles off

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName riskxl
VIAddVersionKey FileDescription "riskxl setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The riskxl authors"

!define MUI_DIRECTORYPAGE_TEXT_TOP "This installs riskxl for you alone, and adds its tab to Excel. \
    It needs no administrator and no network, and replaces an earlier riskxl.$\n$\nClose Excel first."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "riskxl is installed"
!define MUI_FINISHPAGE_TEXT "Start Excel. On the riskxl tab, click Example, and then Solve.$\n$\n\
    The riskxl command works in each new Command Prompt. The manual is in the Start menu."
!define MUI_FINISHPAGE_SHOWREADME "${OWN}\manual\README.html"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "Open the manual"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes riskxl and its tab in Excel. Your workbooks stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Fail CODE TEXT
    MessageBox MB_OK|MB_ICONSTOP "${TEXT}" /SD IDOK
    SetErrorLevel ${CODE}
    Abort
!macroend

; Windows lets nobody write to a running program, or to an add-in that Excel has loaded.
!macro WaitUntilFree FILE
    ${DoWhile} ${FileExists} "${FILE}"
        ClearErrors
        FileOpen $0 "${FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "riskxl is in use. Close Excel, \
                and let any riskxl command end. Nothing has been changed." /SD IDCANCEL IDRETRY`
            SetErrorLevel ${IN_USE}
            Abort
        ${EndIf}
    ${Loop}
!macroend

!macro WaitUntilUnused
    !insertmacro WaitUntilFree "${OWN}\python.exe"
    !insertmacro WaitUntilFree "${ADDIN}"
!macroend

; Leaves the exit code in $0.
!macro ChangePath ACTION
    nsExec::ExecToLog '${PYTHON} "${OWN}\user_path.py" ${ACTION} "${OWN}\bin"'
    Pop $0
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

Section
    !insertmacro WaitUntilUnused
    ; Tried first, so that a wrong folder does not cost the earlier riskxl.
    CreateDirectory "$INSTDIR"
    ClearErrors
    GetTempFileName $0 "$INSTDIR"
    ${If} ${Errors}
        !insertmacro Fail ${INCOMPLETE} "You may not write to $INSTDIR. Choose another folder."
    ${EndIf}
    Delete "$0"

    ReadRegStr $1 HKCU "${KEY}" InstallLocation
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\uninstall-riskxl.exe"
        DetailPrint "Removing the earlier riskxl"
        ; With _?= it runs in place, so that it can be waited for, and cannot delete itself.
        ExecWait '"$1\uninstall-riskxl.exe" /S _?=$1' $0
        ${If} $0 = ${IN_USE}
            !insertmacro Fail ${IN_USE} "The riskxl in $1 is in use. Close it, and run this again."
        ${EndIf}
        Delete "$1\uninstall-riskxl.exe"
        RMDir "$1"
    ${EndIf}
    RMDir /r "${OWN}"

    ; The uninstaller goes first, so that an installation that breaks off can be removed.
    CreateDirectory "$INSTDIR"
    WriteUninstaller "$INSTDIR\uninstall-riskxl.exe"
    WriteRegStr HKCU "${KEY}" DisplayName riskxl
    WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${KEY}" Publisher "The riskxl authors"
    WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall-riskxl.exe"'
    WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall-riskxl.exe" /S'
    WriteRegDWORD HKCU "${KEY}" NoModify 1
    WriteRegDWORD HKCU "${KEY}" NoRepair 1

    DetailPrint "Copying the files"
    SetDetailsPrint none
    SetOutPath "${OWN}"
    File /r "${FILES}\*"
    CreateShortcut /NoWorkingDir "${SHORTCUT}" "${OWN}\manual\README.html"
    SetDetailsPrint both

    !insertmacro ChangePath add
    ${If} $0 == 0
        DetailPrint "Adding the tab to Excel, and compiling the solver. This takes a minute or two."
        SetDetailsPrint listonly
        nsExec::ExecToLog '${PYTHON} -m riskxl install'
        Pop $0
    ${EndIf}
    ${If} $0 != 0
        SetDetailsView show
        !insertmacro Fail ${INCOMPLETE} "The files are copied, but riskxl could not be set up; the \
            list in the setup window says why. A company policy may stop programs in $INSTDIR."
    ${EndIf}
SectionEnd

Section Uninstall
    !insertmacro WaitUntilUnused
    nsExec::ExecToLog '${PYTHON} -m riskxl uninstall'
    Pop $0
    Delete "${ADDIN}" ; Even if Python could not be started.
    !insertmacro ChangePath remove
    ${If} $0 != 0
        MessageBox MB_OK "${OWN}\bin could not be taken off your PATH. It does no harm there." /SD IDOK
    ${EndIf}
    SetDetailsPrint none
    Delete "${SHORTCUT}"
    RMDir /r "${OWN}"
    Delete "$INSTDIR\uninstall-riskxl.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${KEY}"
SectionEnd
