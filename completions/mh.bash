# bash completion for mh, mhlist, mhshow and mhstore. The candidates come from mh itself.

_mh_mime() {
    local program=mh kind word about
    local -a words=() listed=()
    # A classic name may still be nmh's own program, so ask mh if it is there.
    [[ ${1##*/} == mh ]] && program=${1/#\~/$HOME}
    type -P -- "$program" >/dev/null || program=mh-mime
    {
        read -r kind
        while IFS=$'\t' read -r word about; do
            words+=("$word")
            listed+=("$word${about:+  ($about)}")
        done
    } < <("$program" __complete bash "${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null </dev/null)

    COMPREPLY=("${words[@]}")
    case $kind in
        files) compopt -o default ;;
        directories) compopt -o dirnames ;;
        *)
            # 63 is the second Tab, which only lists.
            [[ $COMP_TYPE == 63 && ${#words[@]} -gt 1 && $2 != -* ]] && COMPREPLY=("${listed[@]}")
            [[ ${#words[@]} == 1 && ${words[0]} == *[/}:] ]] && compopt -o nospace
            ;;
    esac
    return 0
}

complete -F _mh_mime mh mhlist mhshow mhstore mh-mime
