Attribute VB_Name = "RiskxlPythonFunctions"
' The worksheet functions that xlwings computes in riskxl.excel.functions, on Windows only.
Option Explicit

Public Function RiskxlMakespan(States As Variant, Activities As Variant, _
        Optional RiskStates As Variant, Optional Settings As Variant, _
        Optional Predecessors As Variant, Optional Resources As Variant, _
        Optional Labor As Variant, Optional Holidays As Variant, _
        Optional Scales As Variant, Optional Columns As Variant, _
        Optional Calendars As Variant, Optional Weather As Variant, _
        Optional Uncertainty As Variant) As Variant
    RiskxlMakespan = FromPython(Array("makespan", States, Activities, RiskStates, Settings, _
        Predecessors, Resources, Labor, Holidays, Scales, Columns, Calendars, Weather, _
        Uncertainty))
End Function

Public Function RiskxlCosts(States As Variant, Activities As Variant, _
        Optional RiskStates As Variant, Optional Settings As Variant, _
        Optional Predecessors As Variant, Optional Resources As Variant, _
        Optional Labor As Variant, Optional Holidays As Variant, _
        Optional Scales As Variant, Optional Columns As Variant, _
        Optional Calendars As Variant, Optional Weather As Variant, _
        Optional Uncertainty As Variant) As Variant
    RiskxlCosts = FromPython(Array("costs", States, Activities, RiskStates, Settings, _
        Predecessors, Resources, Labor, Holidays, Scales, Columns, Calendars, Weather, _
        Uncertainty))
End Function

Public Function RiskxlSchedule(States As Variant, Activities As Variant, _
        Optional RiskStates As Variant, Optional Settings As Variant, _
        Optional Predecessors As Variant, Optional Resources As Variant, _
        Optional Labor As Variant, Optional Holidays As Variant, _
        Optional Scales As Variant, Optional Columns As Variant, _
        Optional Calendars As Variant, Optional Weather As Variant, _
        Optional Uncertainty As Variant) As Variant
    RiskxlSchedule = FromPython(Array("schedule", States, Activities, RiskStates, Settings, _
        Predecessors, Resources, Labor, Holidays, Scales, Columns, Calendars, Weather, _
        Uncertainty))
End Function

Private Function FromPython(ByVal given As Variant) As Variant
#If Mac Then
    FromPython = "riskxl: this function needs Excel for Windows."
#Else
    Const FIRST_TABLE = 2
    Dim place As Long, skipped As Boolean
    For place = FIRST_TABLE To UBound(given)
        skipped = IsMissing(given(place))
        If TypeName(given(place)) = "String" Then skipped = (given(place) = "")
        If TypeName(given(place)) <> "Range" And Not skipped Then
            FromPython = "riskxl: argument " & place & " must be a range of cells."
            Exit Function
        End If
    Next place
    On Error GoTo Failed
    FromPython = XLPy.CallUDF("riskxl.excel.functions", "what_if", given, ThisWorkbook, _
        Application.Caller)
    Exit Function
Failed:
    FromPython = RiskxlCouldNotStart(Err.Description)
#End If
End Function
