Attribute VB_Name = "RiskxlRibbon"
' The ribbon's buttons and a workbook's Solve button. Each asks what it must, then starts Python.
Option Explicit
Option Private Module

Private Const DOCTOR = "Run ""riskxl doctor"" in a terminal; it says how to mend this."

Public Sub RiskxlOnSolve(control As IRibbonControl)
    Tell OnBook("solve", ActiveWorkbook)
End Sub

Public Sub RiskxlOnCheck(control As IRibbonControl)
    Tell OnBook("check", ActiveWorkbook)
End Sub

Public Sub RiskxlOnReport(control As IRibbonControl)
    Tell OnBook("report", ActiveWorkbook)
End Sub

Public Sub RiskxlOnNew(control As IRibbonControl)
    Tell MakeBook("new", "Project")
End Sub

Public Sub RiskxlOnExample(control As IRibbonControl)
    Tell MakeBook("example", "Example")
End Sub

Public Sub RiskxlOnImport(control As IRibbonControl)
    ' No file filter, here or below: Excel for Mac fails on one.
    Dim schedule As Variant, risks As Variant
    schedule = Application.GetOpenFilename( _
        Title:="Choose the schedule: MS Project, Primavera, Asta, CSV or Excel")
    If VarType(schedule) <> vbString Then Exit Sub
    Select Case MsgBox("Take the risks from a register, or from last month's riskxl workbook?", _
            vbYesNoCancel + vbQuestion, "riskxl")
        Case vbYes
            risks = Application.GetOpenFilename(Title:="Choose the register or the workbook")
        Case vbNo
            risks = ""
    End Select
    If VarType(risks) <> vbString Then Exit Sub
    Tell MakeBook("import", "Imported project", CStr(schedule), CStr(risks))
End Sub

Public Sub RiskxlOnHelp(control As IRibbonControl)
    Tell "riskxl finds which risk measures a project should buy, and what finish date and " & _
        "cost that gets it." & vbLf & vbLf & _
        "1. Start from New project, Example or Import. The Guide sheet says what goes where." & _
        vbLf & "2. Fill in Activities, Risk States and Settings. Check lists any problems." & _
        vbLf & "3. Click Solve, and read Summary. The next Solve replaces the result sheets." & _
        vbLf & "4. Report solves too, and saves a page to send or to print." & _
        vbLf & vbLf & "Worksheet functions, under Insert Function > riskxl: RiskxlDuration " & _
        "and RiskxlBestPlan; on Windows also RiskxlMakespan, RiskxlCosts and RiskxlSchedule." & _
        vbLf & vbLf & "If a button fails, run ""riskxl doctor"" in a terminal."
End Sub

' Workbooks call this by name, and they are kept for ever: keep its name, argument and result.
Public Function RiskxlClicked(ByVal book As Workbook) As String
    RiskxlClicked = OnBook("solve", book)
End Function

' xlwings shows this in place of Python's standard error, which may be a traceback.
Public Function RiskxlCouldNotStart(ByVal errors As String) As String
    Dim row As Variant, cause As String
    If Left$(errors, 7) = "riskxl:" Then
        RiskxlCouldNotStart = errors
        Exit Function
    End If
    For Each row In Split(Replace(errors, vbCr, ""), vbLf)
        If Trim$(row) <> "" Then cause = Trim$(row)
    Next row
    RiskxlCouldNotStart = "riskxl could not start (" & cause & "). " & DOCTOR
End Function

' Four hexadecimal digits for each character: neither a shell nor Python reads anything into them.
Public Function RiskxlEncoded(ByVal words As String) As String
    Dim place As Long, digits As String
    For place = 1 To Len(words)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(words, place, 1)) And &HFFFF&), 4)
    Next place
    RiskxlEncoded = digits
End Function

Private Function OnBook(ByVal action As String, ByVal book As Workbook) As String
    Dim page As Variant
    If book Is Nothing Then
        OnBook = "Open a project's workbook first. In Protected View, click Enable Editing."
    ElseIf book.ProtectStructure Then
        OnBook = "The workbook's structure is protected, so riskxl cannot add its sheets. " & _
            "Turn off Review > Protect Workbook, and try again."
    ElseIf action = "report" Then
        page = Application.GetSaveAsFilename(InitialFileName:="Risk report.html")
        If VarType(page) = vbString Then OnBook = StartPython(action, book.Name, CStr(page), "")
    Else
        OnBook = StartPython(action, book.Name, "", "")
    End If
End Function

Private Function MakeBook(ByVal action As String, ByVal suggestion As String, _
        Optional ByVal schedule As String, Optional ByVal risks As String) As String
    Dim target As Variant
    target = Application.GetSaveAsFilename(InitialFileName:=suggestion & ".xlsx")
    If VarType(target) <> vbString Then Exit Function
    ' xlwings reaches Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    MakeBook = StartPython(action, CStr(target), schedule, risks)
End Function

Private Function StartPython(ByVal action As String, ByVal target As String, _
        ByVal other As String, ByVal risks As String) As String
    On Error GoTo Failed
#If Mac Then
    ' The sandbox hides the interpreter from VBA, so it cannot be looked for.
#Else
    If Not FileExists(GetConfig("INTERPRETER_WIN")) Then
        StartPython = "The Python that riskxl was installed with has moved or is gone. " & _
            "Run ""riskxl install"" in a terminal, and start Excel again."
        Exit Function
    End If
#End If
    RunPython "import riskxl.excel.macros as macros; macros.run('" & RiskxlEncoded(action) & _
        "', '" & RiskxlEncoded(target) & "', '" & RiskxlEncoded(other) & "', '" & _
        RiskxlEncoded(risks) & "')"
    Exit Function
Failed:
    StartPython = RiskxlCouldNotStart(Err.Description)
End Function

Private Sub Tell(ByVal sentence As String)
    If sentence <> "" Then MsgBox sentence, vbInformation, "riskxl"
End Sub
