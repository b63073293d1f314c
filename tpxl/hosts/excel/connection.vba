$notice

Option Explicit

' This is a class so that no worksheet formula can reach the DLL, which runs any command it is given.
$declarations
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private isLoaded As Boolean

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
    Err.Raise 1000, "tpxl", "These functions need Excel for Windows. On a Mac, run ""tpxl lite"" or ""tpxl calc""."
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
    If XLPyDLLActivateAuto(started, commandLine, 1) <> 0 Then Err.Raise 1000, "tpxl", CStr(started)
    Set Server = started
End Function
