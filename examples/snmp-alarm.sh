#!/bin/sh
# An alarm command that sends each alarm as an SNMP trap. It needs jq and Net-SNMP's snmptrap.
#
#     alarm_command = /usr/share/cbctools/examples/snmp-alarm.sh MANAGER [SNMPTRAP-OPTION]...
#
# The options default to -v 2c -c public. The trap BASE.0.1 raises an alarm, and BASE.0.2 clears
# it. Both traps carry these strings:
#
#     BASE.1.1  the alarm's number, the same in both     BASE.1.4  the MME
#     BASE.1.2  its code                                 BASE.1.5  the alert's identifier
#     BASE.1.3  its severity                             BASE.1.6  what is wrong, in words
set -eu

# The default is Net-SNMP's subtree for experiments. Set SNMP_ALARM_OID to your enterprise's own.
BASE=${SNMP_ALARM_OID:-1.3.6.1.4.1.8072.9999.9999}

manager=${1:?name the SNMP manager, as HOST or HOST:PORT}
shift
[ $# -gt 0 ] || set -- -v 2c -c public

member() {
    printf '%s\n' "$alarm" | jq -r "$1 // \"\""
}

while IFS= read -r alarm; do
    trap=$(member 'if .event == "cleared" then 2 else 1 end')
    # The -- keeps snmptrap from reading text of an alert as an option.
    snmptrap -m '' "$@" -- "$manager" '' "$BASE.0.$trap" \
        "$BASE.1.1" s "$(member '.alarm // .id')" \
        "$BASE.1.2" s "$(member .code)" \
        "$BASE.1.3" s "$(member .severity)" \
        "$BASE.1.4" s "$(member .mme)" \
        "$BASE.1.5" s "$(member .alert.identifier)" \
        "$BASE.1.6" s "$(member .message)"
done
