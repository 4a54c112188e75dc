Attribute VB_Name = "RiskxlFunctions"
' The worksheet functions that need no Python. Bad arguments give #VALUE!.
Option Explicit

Private Const WRONG_ARGUMENT = 13
Private Const VALUE_ERROR = 2015
Private Const NOT_AVAILABLE = 2042
Private Const PERT_WEIGHT = 4
' In place of a weight.
Private Const TRIGEN = -1
Private Const ROUNDING = 0.000000001

' An activity's expected duration, or with Remaining that of the work that is left. Probability,
' Impact, Delay, their ranges and RiskDistribution have one cell for each risk.
Public Function RiskxlDuration(Duration As Variant, Optional Probability As Variant, _
        Optional Impact As Variant, Optional Delay As Variant, _
        Optional Optimistic As Variant, Optional Pessimistic As Variant, _
        Optional MostLikely As Variant, Optional Distribution As Variant, _
        Optional Remaining As Variant, _
        Optional ImpactMin As Variant, Optional ImpactMax As Variant, _
        Optional DelayMin As Variant, Optional DelayMax As Variant, _
        Optional RiskDistribution As Variant) As Variant
    Dim planned As Double, toDo As Double, mean As Double, total As Double, chance As Double
    Dim weight As Long, own As Long, risk As Long, chances As Variant, shapes As Variant
    Dim shares As Variant, lowShares As Variant, highShares As Variant
    Dim delays As Variant, lowDelays As Variant, highDelays As Variant
    On Error GoTo Refused
    planned = OneNumber(Duration, 0)
    toDo = OneNumber(Remaining, planned)
    If planned < 0 Or toDo < 0 Or OneNumber(Optimistic, 0) < 0 Then Err.Raise WRONG_ARGUMENT
    weight = WeightOfLikely(OneCell(Distribution), PERT_WEIGHT)
    mean = MeanOf(OneCell(Optimistic), OneNumber(MostLikely, planned), OneCell(Pessimistic), weight)
    If planned > 0 Then
        mean = mean * toDo / planned
    ElseIf toDo > 0 Then
        mean = toDo
    End If
    total = mean
    chances = Listed(Probability)
    ' No risk touches work that is finished.
    If Not IsMissing(Probability) And (toDo > 0 Or planned = 0) Then
        shapes = ListedLike(RiskDistribution, chances)
        shares = ListedLike(Impact, chances)
        lowShares = ListedLike(ImpactMin, chances)
        highShares = ListedLike(ImpactMax, chances)
        delays = ListedLike(Delay, chances)
        lowDelays = ListedLike(DelayMin, chances)
        highDelays = ListedLike(DelayMax, chances)
        For risk = 0 To UBound(chances)
            chance = NumberOr(chances(risk), 0)
            If chance < 0 Or chance > 1 Then Err.Raise WRONG_ARGUMENT
            own = WeightOfLikely(shapes(risk), weight)
            total = total + chance * ( _
                MeanOf(lowShares(risk), shares(risk), highShares(risk), own) * mean + _
                MeanOf(lowDelays(risk), delays(risk), highDelays(risk), own))
        Next risk
    End If
    If total < -ROUNDING * (1 + mean) Then Err.Raise WRONG_ARGUMENT
    RiskxlDuration = total
    Exit Function
Refused:
    RiskxlDuration = CellError(VALUE_ERROR)
End Function

' The number of the cheapest plan that meets FinishBy and Budget, or with only Budget the fastest
' within it; #N/A if none does. Rows without two numbers are not plans, so headers may be included.
Public Function RiskxlBestPlan(Makespans As Variant, Costs As Variant, _
        Optional FinishBy As Variant, Optional Budget As Variant) As Variant
    Const NO_LIMIT = 1E+300
    Dim times As Variant, prices As Variant, latest As Double, dearest As Double
    Dim place As Long, plan As Long, best As Long, score As Double, bestScore As Double
    Dim byDate As Boolean
    On Error GoTo Refused
    times = Listed(Makespans)
    prices = ListedLike(Costs, times)
    latest = OneNumber(FinishBy, NO_LIMIT)
    dearest = OneNumber(Budget, NO_LIMIT)
    byDate = VarType(OneCell(FinishBy)) = vbDate
    For place = 0 To UBound(times)
        If IsError(times(place)) Or IsError(prices(place)) Then Err.Raise WRONG_ARGUMENT
        If IsFigure(times(place)) And IsFigure(prices(place)) Then
            ' As a number, a date is later than any makespan, and every plan would meet it.
            If byDate And VarType(times(place)) <> vbDate Then Err.Raise WRONG_ARGUMENT
            plan = plan + 1
            If Within(CDbl(times(place)), latest) And Within(CDbl(prices(place)), dearest) Then
                score = CDbl(prices(place))
                If latest = NO_LIMIT And dearest < NO_LIMIT Then score = CDbl(times(place))
                If best = 0 Or score < bestScore Then
                    best = plan
                    bestScore = score
                End If
            End If
        End If
    Next place
    If best = 0 Then RiskxlBestPlan = CellError(NOT_AVAILABLE) Else RiskxlBestPlan = best
    Exit Function
Refused:
    RiskxlBestPlan = CellError(VALUE_ERROR)
End Function

' The mean of a range. A blank end is the most likely value; without that, the range is uniform.
Private Function MeanOf(ByVal least As Variant, ByVal middle As Variant, ByVal most As Variant, _
        ByVal weight As Long) As Double
    Dim low As Double, likely As Double, high As Double
    likely = NumberOr(middle, (NumberOr(least, 0) + NumberOr(most, 0)) / 2)
    If Not IsFigure(middle) And IsFigure(least) <> IsFigure(most) Then Err.Raise WRONG_ARGUMENT
    low = NumberOr(least, likely)
    high = NumberOr(most, likely)
    If low > likely Or high < likely Then Err.Raise WRONG_ARGUMENT
    If weight <> TRIGEN Then
        MeanOf = (low + weight * likely + high) / (weight + 2)
    ElseIf low = high Then
        MeanOf = likely
    ElseIf high <= 0 Then
        MeanOf = -TrigenMean(-high, -likely, -low)
    Else
        MeanOf = TrigenMean(low, likely, high)
    End If
End Function

' The mean of the triangle with this P10, mode and P90. Unless P10 is negative, no draw is.
Private Function TrigenMean(ByVal low As Double, ByVal likely As Double, _
        ByVal high As Double) As Double
    Const TAIL = 0.1
    Dim least As Double, most As Double, peak As Double, below As Double, above As Double
    Dim across As Double, first As Double, corner As Double, halving As Long
    least = TAIL
    most = 1 - TAIL
    For halving = 1 To 50
        peak = (least + most) / 2
        below = peak - Sqr(TAIL * peak)
        above = 1 - peak - Sqr(TAIL * (1 - peak))
        If below * (high - likely) < above * (likely - low) Then least = peak Else most = peak
    Next halving
    across = (high - low) / (below + above)
    first = likely - peak * across
    If first < 0 And low >= 0 Then corner = -first * first * first / (likely - first) / across
    TrigenMean = (2 * first + across + likely + corner) / 3
End Function

' How many times a distribution's mean counts the most likely value, beside each end once.
Private Function WeightOfLikely(ByVal distribution As Variant, ByVal usual As Long) As Long
    Select Case LCase$(Trim$(CStr(distribution)))
        Case "": WeightOfLikely = usual
        Case "pert": WeightOfLikely = PERT_WEIGHT
        Case "triangle", "triangular": WeightOfLikely = 1
        Case "uniform": WeightOfLikely = 0
        Case "trigen": WeightOfLikely = TRIGEN
        Case Else: Err.Raise WRONG_ARGUMENT
    End Select
End Function

' LibreOffice, which calls itself Excel 11, turns CVErr into text, but an empty array into an error.
Private Function CellError(ByVal code As Long) As Variant
    If Val(Application.Version) < 12 Then CellError = Array() Else CellError = CVErr(code)
End Function

Private Function Within(ByVal figure As Double, ByVal limit As Double) As Boolean
    Within = figure <= limit + ROUNDING * Abs(limit)
End Function

Private Function IsFigure(ByVal content As Variant) As Boolean
    IsFigure = VarType(content) >= vbInteger And VarType(content) <= vbDate
End Function

' Text is refused, because what "0,7" means would depend on the computer.
Private Function NumberOr(ByVal content As Variant, ByVal blank As Double) As Double
    If IsFigure(content) Then
        NumberOr = CDbl(content)
    ElseIf IsError(content) Then
        Err.Raise WRONG_ARGUMENT
    ElseIf Len(content) = 0 Then
        NumberOr = blank
    Else
        Err.Raise WRONG_ARGUMENT
    End If
End Function

Private Function OneNumber(Optional given As Variant, Optional ByVal blank As Double) As Double
    OneNumber = NumberOr(OneCell(given), blank)
End Function

Private Function OneCell(Optional given As Variant) As Variant
    Dim contents As Variant
    contents = Listed(given)
    If UBound(contents) > 0 Then Err.Raise WRONG_ARGUMENT
    OneCell = contents(0)
End Function

Private Function ListedLike(Optional given As Variant, Optional other As Variant) As Variant
    Dim contents As Variant
    Dim blanks() As Variant
    contents = Listed(given)
    If UBound(contents) = UBound(other) Then
        ListedLike = contents
    ElseIf OneNumber(given, 0) = 0 Then
        ' An argument that is skipped: "", or the 0 that LibreOffice passes for none.
        ReDim blanks(0 To UBound(other))
        ListedLike = blanks
    Else
        Err.Raise WRONG_ARGUMENT
    End If
End Function

' A range, an array or a single value as a list from 0. An argument that is left out is a blank.
Private Function Listed(Optional given As Variant) As Variant
    Dim source As Variant, content As Variant, contents() As Variant, total As Long
    ' LibreOffice takes any variable that is followed by a dot for an object, so "given" never is.
    Dim area As Object, used As Object
    If IsMissing(given) Then
        source = ""
    ElseIf TypeName(given) = "Range" Then
        Set area = given
        If area.Areas.Count > 1 Then Err.Raise WRONG_ARGUMENT
        If area.Rows.Count = area.Worksheet.Rows.Count Then
            Set used = area.Worksheet.UsedRange
            Set area = area.Resize(used.Row + used.Rows.Count - 1)
        End If
        source = area.Value
    Else
        source = given
    End If
    If Not IsArray(source) Then
        Listed = Array(source)
        Exit Function
    End If
    For Each content In source
        total = total + 1
    Next content
    ReDim contents(0 To total - 1)
    total = 0
    For Each content In source
        contents(total) = content
        total = total + 1
    Next content
    Listed = contents
End Function
