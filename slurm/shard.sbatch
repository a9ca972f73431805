#!/usr/bin/env bash
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
# One task of the array that submit.sh starts. Run again, it resumes.
# Arguments: PROGRAM bench|check SHARDS DIR [FLAG...]
set -euo pipefail
program=$1 job=$2 shards=$3 dir=$4
shift 4
shard=$SLURM_ARRAY_TASK_ID
exec >>"$dir/logs/$SLURM_ARRAY_JOB_ID-$shard.log" 2>&1
echo "shard $shard/$shards on $SLURMD_NODENAME, attempt $((${SLURM_RESTART_COUNT:-0} + 1))"

# Slurm signals every process of the job. Stay until the program has saved its work.
trap : TERM
# Not every cluster confines a job to the processors that it was given.
export GOMAXPROCS=$SLURM_CPUS_ON_NODE
"$program" "$job" "$@" --shard "$shard/$shards" --out "$dir"
touch "$dir/logs/$SLURM_ARRAY_JOB_ID-$shard.done"
