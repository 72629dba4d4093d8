#!/usr/bin/env bash
# Times llsweep beside GMP and other programs on one core, taking turns, and prints each one's time
# over ours: above 1, llsweep is faster.
#
# Usage: tests/bench/peers.sh [--peer NAME=COMMAND]... [--rounds N] [--cpu N] [--no-gmp] [--lone]
#                             [--isa ISA] [--threads N] EXPONENT...
#
# `COMMAND P ITERATIONS` must print a line of fields between commas, the last of which is its
# microseconds per iteration. Commands that share a NAME count as one peer, at the best of them.
# With --threads, give --cpu a list such as 0,1, and the commands as many threads.
# Every figure is the median of the rounds, and a ratio is taken within its round.
source "$(dirname "$0")/../lib.sh"

peers=() exponents=() options=() rounds=3 cpu=0 with_gmp=1
while (($# > 0)); do
    case $1 in
    --peer) peers+=("$2") && shift ;;
    --rounds) rounds=$2 && shift ;;
    --cpu) cpu=$2 && shift ;;
    --isa | --threads) options+=("$1" "$2") && shift ;;
    --lone) options+=("$1") ;;
    --no-gmp) with_gmp=0 ;;
    [1-9]*) exponents+=("$1") ;;
    *) exponents=() && break ;;
    esac
    shift
done
if ((${#exponents[@]} == 0)); then
    sed -n '5,6s/^# //p' "$0" >&2
    exit 2
fi

# bench COLUMNS ARGUMENT...
bench() {
    taskset -c "$cpu" "$LLSWEEP" bench --csv "${@:2}" | columns "$1"
}

# Prints `name,microseconds` for every program, ours first.
run_round() {
    local p=$1 peer ours iterations
    ours=$(bench microseconds "$p" --engine fft "${options[@]}")
    echo "llsweep,$ours"
    iterations=$(awk -v ours="$ours" 'BEGIN { print 100 + int(200000 / ours) }')
    for peer in "${peers[@]}"; do
        # shellcheck disable=SC2086 # the command may have arguments
        echo "${peer%%=*},$(taskset -c "$cpu" ${peer#*=} "$p" "$iterations" | awk -F, 'END { print $NF }')"
    done
    ((with_gmp == 0)) || echo "gmp,$(bench microseconds "$p" --engine gmp --milliseconds 100)"
}

# Turns lines of `exponent,round,name,microseconds` into the table.
summarise() {
    awk -F, -v rounds="$rounds" '
        function median(values,    i, j, swap) {
            for (i = 2; i <= rounds; i++)
                for (j = i; j > 1 && values[j] < values[j - 1]; j--) {
                    swap = values[j]; values[j] = values[j - 1]; values[j - 1] = swap
                }
            return (values[int((rounds + 1) / 2)] + values[int(rounds / 2) + 1]) / 2
        }
        !($4 > 0) { print $3 " gave no time for " $1 >"/dev/stderr"; failed = 1; exit 1 }
        !($1 in is_row) { is_row[$1]; row[++rows] = $1 }
        !($3 in is_name) { is_name[$3]; name[++names] = $3 }
        !(($1, $2, $3) in time) || $4 < time[$1, $2, $3] { time[$1, $2, $3] = $4 }
        END {
            if (failed) exit 1
            printf "%10s %12s", "exponent", "llsweep us"
            for (n = 2; n <= names; n++) printf " %12s %6s", name[n] " us", "ratio"
            for (r = 1; r <= rows; r++) {
                printf "\n%10d", row[r]
                for (n = 1; n <= names; n++) {
                    for (i = 1; i <= rounds; i++) {
                        times[i] = time[row[r], i, name[n]]
                        ratios[i] = times[i] / time[row[r], i, name[1]]
                    }
                    printf " %12.3f", median(times)
                    if (n == 1) continue
                    ratio = median(ratios)
                    printf " %6.2f", ratio
                    logs[n] += log(ratio)
                    if (r == 1 || ratio < least[n]) least[n] = ratio
                }
            }
            print ""
            for (n = 2; n <= names; n++)
                printf "%s: geometric mean %.2f, least %.2f\n", name[n], exp(logs[n] / rows), least[n]
        }'
}

[[ " ${options[*]} " == *" --isa "* ]] || options+=(--isa "$(instruction_sets | xargs -n 1 | sed -n 1p)")
echo "$(cpu_model), CPU $cpu, $rounds rounds, ${options[*]}"
for p in "${exponents[@]}"; do
    for ((round = 1; round <= rounds; round++)); do
        run_round "$p" | sed "s/^/$p,$round,/"
    done
done | summarise
