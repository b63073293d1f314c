Option Explicit
Option Private Module

$record

Private Const ADDIN_NAME As String = "$addin_name"
Private Const MOST_CELLS As Double = $most_cells
Private connection As XlwingsServer

' Calls one function of tpxl.udfs. Whatever goes wrong, the result starts with a true error.
Public Function TpxlCall(ByVal functionName As String, ByVal singleValue As Boolean, ByVal given As Variant) As Variant
    Dim index As Long, cellCount As Double, largest As Double, reason As String
    On Error GoTo failed
    For index = LBound(given) To UBound(given)
        If TypeName(given(index)) = "Range" Then
            If given(index).Areas.Count > 1 Then
                reason = "Argument " & (index + 1) & " is made of several areas. Give it as one block of cells."
                TpxlCall = Failure("#VALUE!", reason, singleValue)
                Exit Function
            End If
            cellCount = given(index).CountLarge
            If cellCount > largest Then largest = cellCount
        End If
    Next
    If largest > MOST_CELLS Then
        TpxlCall = Failure("#NUM!", "A range has more than $most_cells_text cells. Select only the data.", singleValue)
        Exit Function
    End If
    TpxlCall = WithTrueError(Answer(functionName, Contents(given)), singleValue)
    Exit Function
failed:
    TpxlCall = Failure("#VALUE!", "Run ""python -m tpxl doctor"" in a terminal. " & Err.Description, singleValue)
End Function

Private Function Answer(ByVal functionName As String, ByVal values As Variant) As Variant
    If connection Is Nothing Then Set connection = New XlwingsServer
    If Not connection.LoadDll() Then
        ' A live workbook from another computer, or from before an upgrade, can still use the add-in.
        If AddinCanStandIn() Then
            Answer = Application.Run("'" & ADDIN_NAME & "'!TpxlCall", functionName, False, values)
            Exit Function
        End If
    End If
    Answer = XLPy.CallUDF("tpxl.udfs", (functionName), (values))
End Function

Private Function XLPy() As Object
    Set XLPy = connection.Server()
End Function

Private Function AddinCanStandIn() As Boolean
    On Error Resume Next
    If Not ThisWorkbook.IsAddin Then AddinCanStandIn = Application.Workbooks(ADDIN_NAME).IsAddin
End Function

' The arguments as plain values, so that Python never has to call back into Excel.
Private Function Contents(ByRef given As Variant) As Variant
    Dim values() As Variant, index As Long
    If UBound(given) < LBound(given) Then
        Contents = given
        Exit Function
    End If
    ReDim values(LBound(given) To UBound(given))
    For index = LBound(given) To UBound(given)
        If TypeName(given(index)) = "Range" Then
            values(index) = CellValues(given(index))
        Else
            values(index) = given(index)
        End If
    Next
    Contents = values
End Function

' Value2 keeps every digit of a currency cell. Only Value tells a date, such as a mistyped 3/4, from a cost.
Private Function CellValues(ByVal area As Object) As Variant
    Dim exact As Variant, typed As Variant, r As Long, c As Long
    exact = area.Value2
    On Error Resume Next ' Value overflows on a number too large for its format.
    typed = area.Value
    On Error GoTo 0
    If IsArray(typed) Then
        For c = 1 To UBound(typed, 2)
            For r = 1 To UBound(typed, 1)
                If VarType(typed(r, c)) = vbDate Then exact(r, c) = typed(r, c)
            Next
        Next
    ElseIf VarType(typed) = vbDate Then
        exact = typed
    End If
    CellValues = exact
End Function

' A failure comes as a bare code, or as a code and a message in one dimension. No other result starts with a code.
Private Function WithTrueError(ByRef result As Variant, ByVal singleValue As Boolean) As Variant
    Dim firstCell As Variant
    If Not IsArray(result) Then
        WithTrueError = AsError(result)
        Exit Function
    End If
    For Each firstCell In result
        Exit For
    Next
    If IsError(AsError(firstCell)) Then
        WithTrueError = Failure(firstCell, result(UBound(result)), singleValue)
    Else
        WithTrueError = result
    End If
End Function

Private Function Failure(ByVal code As Variant, ByVal reason As String, ByVal singleValue As Boolean) As Variant
    If singleValue Then
        Failure = AsError(code)
    Else
        Failure = Array(AsError(code), Left(reason, $max_text))
    End If
End Function

Private Function AsError(ByRef content As Variant) As Variant
    AsError = content
    If VarType(content) <> vbString Then Exit Function
    Select Case content
        Case "#VALUE!"
            AsError = CVErr(xlErrValue)
        Case "#N/A"
            AsError = CVErr(xlErrNA)
        Case "#NUM!"
            AsError = CVErr(xlErrNum)
    End Select
End Function
