# fish completion for mh, mhlist, mhshow and mhstore. The candidates come from mh itself.

function __mh_mime_complete
    set -l words (commandline --tokenize --current-process --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l word (string unescape -- "$typed")
    # A classic name may still be nmh's own program, so ask mh if it is there.
    set -l program mh
    string match --quiet --regex '/mh$' -- $words[1]; and set program (string replace --regex '^~' $HOME -- $words[1])
    command --query $program; or set program mh-mime
    command --query $program; or return
    set -l lines (command $program __complete fish $words "$word" 2>/dev/null </dev/null)

    switch "$lines[1]"
        case files
            complete --do-complete "__mh_mime_any_file $typed"
        case directories
            complete --do-complete "__mh_mime_any_file $typed" | string match --entire --regex '/$'
        case words
            string join \n -- $lines[2..]
    end
end

for name in mh mhlist mhshow mhstore mh-mime
    complete --command $name --erase
    complete --command $name --no-files --keep-order --arguments '(__mh_mime_complete)'
end
