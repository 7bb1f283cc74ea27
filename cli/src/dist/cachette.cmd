@echo off
rem Runs Cachette from the folder above this one, also through a symbolic link to this file.
setlocal DisableDelayedExpansion

set "cachette_bin=%~dp0"
if exist "%cachette_bin%..\lib\cachette-cli.jar" goto found
rem DIR shows a link's target in square brackets.
pushd "%cachette_bin%"
for /f "tokens=2 delims=[]" %%t in ('dir /al "%~nx0" ^| find "<SYMLINK>"') do set "cachette_bin=%%~dpt"
popd
:found

rem Java opens its first jar by a name in the code page. A short name always fits.
for %%p in ("%cachette_bin%..\lib") do set "cachette_lib=%%~fsp"

set "cachette_java=java"
if defined JAVA_HOME set "cachette_java=%JAVA_HOME%\bin\java"

"%cachette_java%" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Xlog:disable -XX:+DisplayVMOutputToStderr %CACHETTE_JAVA_OPTS% -jar "%cachette_lib%\cachette-cli.jar" %*
if %ERRORLEVEL% neq 1 exit /b %ERRORLEVEL%
rem A disk may have no short names. The pipe puts the path through the code page.
for /f "delims=" %%p in ('cmd /d /c echo "%cachette_lib%\cachette-cli.jar"') do if not exist %%p echo cachette: Java cannot read a folder whose path is outside the code page. Move Cachette to another. 1>&2
exit /b 1
