# shellcheck shell=bash
# The lab's network, 001-01: four tracking areas of three eNBs with three cells each.
#
#     MME     place   latitude   longitude 14.1   14.2    14.3
#     north   ta1     46.1                 enb11  enb12   enb13
#     north   ta2     46.2                 enb21  enb22   enb23
#     south   ta3     46.3                 enb31  enb32   enb33
#     west    ta4     46.4                 enb41  enb42   enb43
#
# A place is one of these, `all`, or a cell: cell11.1 to cell11.3 stand at longitudes 14.11 to
# 14.13, with a radius of 200 m. With --nr, gNB 111 stands beside eNB 11, and TAC 70001 beside 1.

LAB_ENBS=(11 12 13 21 22 23 31 32 33 41 42 43)

lab_table() {
    local enb cell position
    echo radio,mcc,mnc,tac,eci,lat,lon,radius
    for enb in "${LAB_ENBS[@]}"; do
        for cell in 1 2 3; do
            position=46.${enb:0:1},14.${enb:1}$cell,200
            echo "LTE,001,01,${enb:0:1},$((enb * 256 + cell)),$position"
            [[ -z $1 ]] || echo "NR,001,01,7000${enb:0:1},$((1$enb * 4096 + cell)),$position"
        done
    done
}

lab_mme() {
    printf '\n[mme %s]\naddress = 127.0.0.1\n' "$1"
    shift
    printf '%s\n' "$@"
}

lab_mmes() {
    lab_mme north 'tacs = 1-2' "${1:+pool = a}"
    [[ -z $1 ]] || lab_mme north2 'tacs = 1-2' 'pool = a'
    lab_mme south 'tacs = 3'
    lab_mme west 'tacs = 4'
    [[ -z $2 ]] || lab_mme iwf 'kind = pws-iwf'
}

# Sets `found` to the cells of some places, in order, as 111 for cell11.1.
find_cells() {
    local place digits ta enb cell
    local -a chosen=()
    # shellcheck disable=SC2048 # an argument may hold several places
    for place in $*; do
        case $place in
        all | ta[1-4] | enb[1-4][1-3] | cell[1-4][1-3].[1-3]) ;;
        *) fail "the lab has no place $place" || return ;;
        esac
        # A digit that the place lacks takes each of its values.
        digits=${place//[a-z.]/}
        ta=${digits:0:1} enb=${digits:1:1} cell=${digits:2:1}
        local tas=${ta:-1 2 3 4} enbs=${enb:-1 2 3} cells=${cell:-1 2 3}
        for ta in $tas; do
            for enb in $enbs; do
                for cell in $cells; do chosen[$ta$enb$cell]=1; done
            done
        done
    done
    found=("${!chosen[@]}")
}

# What a cell such as 111 contributes to each kind of list.
declare -gA LAB_NUMBERS=([cells]='cell / 10 * 256 + cell % 10' [enbs]='cell / 10'
    [tais]='cell / 100' [nr_cells]='(100 + cell / 10) * 4096 + cell % 10' [gnbs]='100 + cell / 10'
    [nr_tais]='70000 + cell / 100')

# name_found KIND: sets `names` to the list for `found`, 001-01-N with commas between.
name_found() {
    local cell
    local -a numbers=()
    for cell in "${found[@]}"; do numbers[${LAB_NUMBERS[$1]}]=1; done
    printf -v names ',001-01-%s' "${!numbers[@]}"
    names=${names#,}
}

print_names() {
    local found names
    find_cells "${@:2}" && name_found "$1" && echo "$names"
}

# Each of these takes places.
cells_of() { print_names cells "$@"; }
enbs_of() { print_names enbs "$@"; }
tais_of() { print_names tais "$@"; }
nr_cells_of() { print_names nr_cells "$@"; }
gnbs_of() { print_names gnbs "$@"; }
nr_tais_of() { print_names nr_tais "$@"; }

count_of() {
    local found
    find_cells "$@" && echo "${#found[@]}"
}

# A CAP polygon around one place.
polygon_of() {
    local digits=${1//[a-z.]/} south north west east
    south=46.$((${digits:0:1} - 1))8 north=46.${digits:0:1}2
    case $1 in
    all) south=46.08 north=46.42 west=14.05 east=14.40 ;;
    ta?) west=14.05 east=14.40 ;;
    enb??) west=14.${digits:1}0 east=14.${digits:1}4 ;;
    cell??.?) west=14.$((${digits:1} - 1))7 east=14.${digits:1}3 ;;
    *) fail "the lab has no place $1" || return ;;
    esac
    echo "$south,$west $south,$east $north,$east $north,$west $south,$west"
}
