Option Explicit

Private WithEvents host As Application

' Excel refuses MacroOptions while no workbook is visible, as at start-up, so this tries again until it is accepted.
Private Sub Workbook_Open()
    If Not HelpRegistered() Then Set host = Application
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If HelpRegistered() Then Set host = Nothing
End Sub

Private Function HelpRegistered() As Boolean
    Dim wasSaved As Boolean
    On Error GoTo refused
    wasSaved = Me.Saved
$descriptions
    Me.Saved = wasSaved
    HelpRegistered = True
refused:
End Function

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ParamArray given() As Variant)
    Dim target As String, helps() As String, index As Long
    target = "'" & Replace(Me.Name, "'", "''") & "'!" & functionName
    If UBound(given) < 0 Then
        Application.MacroOptions Macro:=target, Description:=summary, Category:="tpxl"
        Exit Sub
    End If
    ReDim helps(1 To UBound(given) + 1)
    For index = 0 To UBound(given)
        helps(index + 1) = given(index)
    Next
    Application.MacroOptions Macro:=target, Description:=summary, Category:="tpxl", ArgumentDescriptions:=helps
End Sub
