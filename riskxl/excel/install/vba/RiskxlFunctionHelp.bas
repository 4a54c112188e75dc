Attribute VB_Name = "RiskxlFunctionHelp"
' What Insert Function says about each worksheet function and its arguments.
Option Explicit
Option Private Module

' True once Excel has taken it. It refuses while no workbook is visible, as at start-up.
Public Function RiskxlDescribed() As Boolean
    Dim whatIf As Variant
    On Error GoTo Refused
    Describe "RiskxlDuration", "An activity's expected duration under the states that you pick.", _
        Array("The planned duration, without risks.", _
        "One cell for each risk: the chance that it occurs.", _
        "One cell for each risk: the time added, as a share of the duration.", _
        "One cell for each risk: the time added, in time units.", _
        "The shortest duration without risks, for a three-point estimate.", _
        "The longest duration without risks, for a three-point estimate.", _
        "The most likely duration, if that is not the planned one.", _
        "The shape of the ranges: PERT, which is the default, triangle, uniform or trigen.", _
        "The planned time that is left, to get the expected duration of that work alone.", _
        "One cell for each risk: the least impact.", _
        "One cell for each risk: the greatest impact.", _
        "One cell for each risk: the least delay.", _
        "One cell for each risk: the greatest delay.", _
        "One cell for each risk: the shape of its ranges, if that is not Distribution.")
    Describe "RiskxlBestPlan", "The number of the cheapest plan that meets a deadline and a " & _
        "budget; with only a budget, the fastest within it. #N/A if no plan does.", _
        Array("The Front sheet's makespans or finish dates, from plan 1 down.", _
        "The Front sheet's total costs, in the same rows.", _
        "The latest finish, as a time or a date like the first argument.", _
        "The most that the plan may cost.")
    whatIf = Array("One cell for each risk, in order: a state's place from 1, or its measure. " & _
        "Or two columns: a Risk ID, and its state.", _
        "The Activities table with its header row, and all its columns, such as Activities!A:T.", _
        "The Risk States table or your register, with its header and all its columns.", _
        "The Settings table with its header row.", _
        "The Predecessors table with its header row.", _
        "The Resources table with its header row.", _
        "The Labor table with its header row.", _
        "The Holidays table with its header row.", _
        "The Scales table with its header row.", _
        "The Columns table with its header row. Left out, it is the sheet of that name.", _
        "The Calendars table with its header row. Left out, it is the sheet of that name.", _
        "The Weather table with its header row. Left out, it is the sheet of that name.", _
        "The Uncertainty table with its header row. Left out, it is the sheet of that name.")
    Describe "RiskxlMakespan", "The makespan of the states that you pick; simulated, if the " & _
        "Objective in Settings is a percentile or the mean. Windows only.", whatIf
    Describe "RiskxlCosts", "A table of the total cost of the states that you pick, and its " & _
        "parts. Windows only.", whatIf
    Describe "RiskxlSchedule", "A table of each activity's times under the states that you " & _
        "pick. Windows only.", whatIf
    RiskxlDescribed = True
Refused:
    ' Or Excel would ask whether to save the add-in.
    ThisWorkbook.Saved = True
End Function

Private Sub Describe(ByVal title As String, ByVal purpose As String, ByVal hints As Variant)
    ' Bound late, so that an Excel without ArgumentDescriptions still compiles the add-in.
    Dim host As Object
    Set host = Application
    host.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & title, Description:=purpose, _
        Category:="riskxl", ArgumentDescriptions:=hints
End Sub
