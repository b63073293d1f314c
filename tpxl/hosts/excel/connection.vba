$notice

Option Explicit

' This is a class so that no worksheet formula can reach the DLL, which runs any command it is given.
$declarations
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private Const CLASS_NOT_REGISTERED As String = "-2147221164"
Private isLoaded As Boolean
Private restartTag As String
Private restarts As Long

Public Function DllPath() As String
    Dim folder As String
$dll_folder
#If Win64 Then
    DllPath = folder & "\$dll64"
#Else
    DllPath = folder & "\$dll32"
#End If
End Function

' Once the DLL is loaded by its full path, the Declare above finds it by name and searches no folder.
Public Function LoadDll() As Boolean
#If Mac Then
    Err.Raise 1000, "tpxl", "These functions need Excel for Windows. On a Mac, run ""python -m tpxl lite""."
#Else
    Dim fileName As String
    If Not isLoaded Then
        fileName = DllPath()
        isLoaded = (LoadLibraryW(StrPtr(fileName)) <> 0)
    End If
    LoadDll = isLoaded
#End If
End Function

' The DLL starts Python on first use, keeps it, and ends it with Excel.
Public Function Server() As Object
    Dim commandLine As String, started As Variant
    If Not LoadDll() Then Err.Raise 1000, "tpxl", "Cannot load " & DllPath()
$command
    If XLPyDLLActivateAuto(started, commandLine & restartTag, 1) <> 0 Then
        If Not HasDied(CStr(started)) Then Err.Raise 1000, "tpxl", CStr(started)
        ' The DLL ties a command line to its first Python, dead or alive. Python ignores the added words.
        ' The time keeps them new after VBA is reset, which the DLL outlives.
        restarts = restarts + 1
        restartTag = " restart " & restarts & " " & CLng(Timer * 100)
        started = Empty
        If XLPyDLLActivateAuto(started, commandLine & restartTag, 1) <> 0 Then Err.Raise 1000, "tpxl", CStr(started)
    End If
    Set Server = started
End Function

' The DLL gives a COM code for a Python that has died, and for one that it has waited for in vain.
Private Function HasDied(ByVal reason As String) As Boolean
    HasDied = InStr(reason, "hr = ") > 0 And InStr(reason, CLASS_NOT_REGISTERED) = 0
End Function
