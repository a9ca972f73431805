#!/usr/bin/env bash
# Submits a study or a cross-check as a Slurm job array, and a job that reports
# on it once every task has ended. Prints the two job numbers.
set -euo pipefail

usage() {
	cat >&2 <<'END'
usage: submit.sh bench|check SHARDS DIR [FLAG...]

The flags go to "valiant bench" or "valiant check". DIR and the program must be
on a file system that all nodes share. VALIANT names the program, if it is not
on the PATH. Slurm's SBATCH_* variables set the partition, time limit and so on.
END
	exit 2
}

(($# >= 3)) && [[ $1 =~ ^(bench|check)$ && $2 =~ ^[1-9][0-9]*$ && $3 != -* ]] || usage
job=$1 shards=$2 dir=$3
shift 3
for flag; do
	case $flag in
	--shard | --shard=* | --out | --out=*)
		echo "submit.sh: leave out $flag: SHARDS and DIR decide it" >&2
		exit 2
		;;
	-h | --help | --help=* | --dry-run | --dry-run=*)
		echo "submit.sh: with $flag the tasks would do nothing" >&2
		exit 2
		;;
	--force | --force=*)
		echo "submit.sh: with --force a requeued task would lose its samples: use a new DIR" >&2
		exit 2
		;;
	esac
done
program=$(command -v "${VALIANT:-valiant}") || {
	echo "submit.sh: cannot find ${VALIANT:-valiant}: put it on the PATH or set VALIANT" >&2
	exit 2
}
program=$(realpath "$program")
# Find a mistake now, not after the queue.
[[ ${VALIANT_CPUS:-1} =~ ^[1-9][0-9]*$ ]] || {
	echo "submit.sh: VALIANT_CPUS must be a number of processors, not '$VALIANT_CPUS'" >&2
	exit 2
}
"$program" "$job" "$@" --shard "0/$shards" --out "$dir" --dry-run </dev/null >/dev/null

scripts=$(dirname "$(realpath "$0")")
[[ $dir == /* ]] || dir=$PWD/$dir
mkdir -p "$dir/logs"

# Each job opens its log itself. Slurm adds its own messages if it can name the
# file: it expands % there, and drops every backslash.
log() {
	if [[ $dir == *\\* ]]; then echo /dev/null; else printf '%s\n' "${dir//%/%%}/logs/$1"; fi
}

# Other jobs on a node would disturb its times, but not its charts.
resources=(--exclusive)
[[ $job == bench ]] || resources=(--cpus-per-task="${VALIANT_CPUS:-1}")

array=$(sbatch --parsable --job-name="valiant-$job" --array="0-$((shards - 1))" "${resources[@]}" \
	--output="$(log %A-%a.log)" "$scripts/shard.sbatch" "$program" "$job" "$shards" "$dir" "$@")
array=${array%%;*}
report=$(sbatch --parsable --dependency="afterany:$array" --output="$(log "$array-report.log")" \
	"$scripts/report.sbatch" "$program" "$job" "$shards" "$dir" "$array")
echo "The report will be in $dir/logs/$array-report.log" >&2
echo "$array ${report%%;*}"
