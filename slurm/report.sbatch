#!/usr/bin/env bash
#SBATCH --job-name=valiant-report
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --open-mode=append
# Runs after the array that submit.sh starts, however its tasks ended. It reports
# on what is there, and fails unless every shard succeeded.
# Arguments: PROGRAM bench|check SHARDS DIR ARRAY
set -uo pipefail
program=$1 job=$2 shards=$3 dir=$4 array=$5
exec >>"$dir/logs/$array-report.log" 2>&1
status=0
"$program" report "$dir" || status=$?
succeeded=0
for ((shard = 0; shard < shards; shard++)); do
	task=$dir/logs/$array-$shard
	if [[ -e $task.done ]]; then
		succeeded=$((succeeded + 1))
		[[ $job == bench ]] || cat "$task.log"
	elif [[ -e $task.log ]]; then
		echo "Shard $shard/$shards failed or was stopped. The end of $task.log:"
		tail -n 20 "$task.log"
	else
		echo "Shard $shard/$shards never started."
	fi
done
echo "$succeeded of $shards shards succeeded."
((succeeded == shards)) || status=1
exit "$status"
