# PowerShell completion for mh, mhlist, mhshow and mhstore. The candidates come from mh itself.

Register-ArgumentCompleter -Native -CommandName mh, mh.cmd, mhlist, mhshow, mhstore, mh-mime -ScriptBlock {
    param($typed, $command, $cursor)

    $words = @(foreach ($element in $command.CommandElements) {
        if ($element.Extent.StartOffset -ge $cursor) { break }
        if ($element -is [System.Management.Automation.Language.StringConstantExpressionAst]) { $element.Value }
        else { $element.Extent.Text }
    })
    if ($typed -eq '') { $words += '' }
    $program = if ($words[0] -match '(^|[\\/])mh(-mime|\.cmd)?$') { $words[0] } else { 'mh' }

    # As arguments, the words would pass through cmd, which reads some characters as syntax.
    $env:MH_WORDS = $words -join "`n"
    try { $answer = & $program __complete powershell 2>$null } catch { return } finally { $env:MH_WORDS = $null }

    # Without candidates, PowerShell offers file names.
    foreach ($line in $answer) {
        $each = ConvertFrom-Json $line
        [System.Management.Automation.CompletionResult]::new($each.text, $each.word, 'ParameterValue', $each.about)
    }
}
