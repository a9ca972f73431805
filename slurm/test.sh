#!/usr/bin/env bash
# Tests the scripts in this folder on a real Slurm of one node, which it starts on
# loopback with its own key, sockets and state, and stops on exit. It needs Go and
# Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin:/sbin
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}" "${!SCONTROL_@}" VALIANT_CPUS

fail() {
	echo "slurm/test.sh: $*" >&2
	exit 1
}

for tool in go munged mungekey slurmctld slurmd sbatch ss; do
	command -v "$tool" >/dev/null || fail "$tool is not installed"
done
# Slurm's daemons listen at the address of the machine's name.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }' || true)
[[ $address == 127.* ]] || fail "the name $(hostname) must resolve to a loopback address, not to '$address'"

tmp=$(mktemp -d /tmp/valiant-slurm.XXXXXX) # short, since it holds sockets
chmod 755 "$tmp"
export SLURM_CONF=$tmp/slurm.conf VALIANT=$tmp/valiant
daemons=() # the last one started comes first

# await SECONDS COMMAND... repeats the command until it succeeds.
await() {
	local deadline=$((SECONDS + $1))
	shift
	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.05
	done
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
has_ended() { ! kill -0 "$1" 2>/dev/null; }
listens() { [[ -n $(ss -Hltn "sport = :$1") ]]; }

stop() {
	local status=$? pid
	set +e
	if ((status != 0)); then
		tail -n 20 "$tmp"/*.log "$tmp"/*/logs/*.log >&2
		((${#daemons[@]} == 3)) && scancel --me && await 15 queue_is_empty
	fi
	for pid in "${daemons[@]}"; do
		kill "$pid"
		await 10 has_ended "$pid" || kill -KILL "$pid"
	done
	rm -rf "$tmp"
}
trap stop EXIT
trap 'exit 1' INT TERM HUP

start() {
	"$@" >"$tmp/$1.log" 2>&1 </dev/null &
	daemons=($! "${daemons[@]}")
}

start_slurm() {
	local port=16817 host user
	while listens $port || listens $((port + 1)); do port=$((port + 2)); done
	host=$(hostname -s) user=$(id -un)
	mkdir "$tmp/state" "$tmp/spool"
	cat >"$SLURM_CONF" <<END
ClusterName=valiant
SlurmctldHost=$host($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$user
SlurmdUser=$user
# A requeued job waits until its old credential has expired.
AuthInfo=socket=$tmp/munge.socket,cred_expire=5
StateSaveLocation=$tmp/state
SlurmdSpoolDir=$tmp/spool
SlurmctldPidFile=$tmp/slurmctld.pid
SlurmdPidFile=$tmp/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
KillWait=5
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=test Nodes=ALL Default=YES
END
	mungekey --create --keyfile="$tmp/munge.key"
	start munged --foreground --key-file="$tmp/munge.key" --socket="$tmp/munge.socket" \
		--pid-file="$tmp/munged.pid" --seed-file="$tmp/munged.seed"
	await 20 test -S "$tmp/munge.socket" || fail "munged did not start"
	start slurmctld -D
	await 20 listens $port || fail "slurmctld did not start"
	start slurmd -D
	await 30 node_is_idle || fail "the node did not come up"
	[[ $(ss -Hltn "( sport = :$port or sport = :$((port + 1)) )" | awk '$4 !~ /^127\./') == "" ]] ||
		fail "Slurm listens beyond loopback"
}

# expect_job JOB STATE waits for the queue to empty, and checks how the job ended.
expect_job() {
	await 180 queue_is_empty || fail "the jobs did not end: $(squeue)"
	[[ $(scontrol show job "$1") == *"JobState=$2 "* ]] || fail "job $1 is not $2"
}

# measurements prints each benchmark's name with its number of samples.
measurements() { awk '/^Benchmark/ { print $1 }' "$1/bench.txt" | sort | uniq -c; }

go build -o "$VALIANT" ./cmd/valiant
start_slurm

echo "A study in three tasks, one of them stopped and requeued"
study=(--fixed --samples 16 --family mod3,dyck,expr --algo valiant,rows --n "$(seq -s , 64 16 304)")
dir="$tmp/a 100% study"
jobs=$(slurm/submit.sh bench 3 "$dir" "${study[@]}")
array=${jobs% *}
await 60 grep -qs '^# group' "$dir/shard-0-of-3.txt" || fail "the first task measured nothing"
scontrol requeue "${array}_0"
kept=$(grep -m 1 '^Benchmark' "$dir/shard-0-of-3.txt")
expect_job "${jobs#* }" COMPLETED
grep -q 'valiant: interrupted' "$dir/logs/$array-0.log" || fail "the first task was not stopped in the middle"
grep -q 'attempt 2' "$dir/logs/$array-0.log" || fail "the first task was not run again"
grep -qxF "$kept" "$dir/bench.txt" || fail "the first task started afresh instead of resuming"
"$VALIANT" bench "${study[@]}" --out "$tmp/whole" >/dev/null
(($(measurements "$tmp/whole" | wc -l) == 3 * 2 * 16)) || fail "the unsharded study is not complete"
diff <(measurements "$tmp/whole") <(measurements "$dir") || fail "the shards' measurements differ from the unsharded run's"

echo "A study of one shard, submitted twice, in a folder whose name Slurm would expand"
dir=$tmp/'back\slash %j\'
for _ in 1 2; do
	jobs=$(slurm/submit.sh bench 1 "$dir" --fixed --grammar examples/brackets.cfg --algo rows --n 16)
	expect_job "${jobs#* }" COMPLETED
	grep -qx '1 of 1 shards succeeded.' "$dir/logs/${jobs% *}-report.log" || fail "the report's log is not in the folder"
	grep -q 'attempt 1' "$dir/logs/${jobs% *}-0.log" || fail "the task's log is not in the folder"
done

echo "Mistakes are found before the queue"
for mistake in 'bench --preset ful' 'bench --family mod4' 'bench --kernel fast' 'bench --samples 2' 'bench --grammar none.cfg' \
	'bench --n' 'bench --help' 'check --algo cyk' 'check --grammars 0' 'check --external no-such-program' 'check --replay case.json'; do
	read -ra words <<<"$mistake"
	! slurm/submit.sh "${words[0]}" 2 "$tmp/mistake" "${words[@]:1}" 2>/dev/null || fail "$mistake was submitted"
done
! slurm/submit.sh bench 2 "$dir" --family dyck 2>/dev/null || fail "a study was submitted into another's folder"
queue_is_empty && [[ ! -e $tmp/mistake ]] || fail "a mistake left a job or a folder"

echo "A cross-check in two tasks"
jobs=$(slurm/submit.sh check 2 "$tmp/check" --grammars 6 --max-length 40)
expect_job "${jobs#* }" COMPLETED
grep -qx '2 of 2 shards succeeded.' "$tmp/check/logs/${jobs% *}-report.log" || fail "the report misses a shard"

echo "A cross-check of a program that fails"
jobs=$(slurm/submit.sh check 1 "$tmp/check" --grammars 1 --external false)
expect_job "${jobs#* }" FAILED

echo "slurm: 5 passed, 0 failed"
