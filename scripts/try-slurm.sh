#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, submits a comparison to it as a job array, and checks that
# the merged results equal those of a local run. Run it as root.
#
# It runs in network and process namespaces of its own, with its own keys and state in a
# temporary folder. So it meets no other Slurm, and nothing of it outlives the script.
# Debian packages: slurm-wlm munge iproute2
set -euo pipefail
# shellcheck source=scripts/built-program.sh
source "$(dirname "$0")/built-program.sh"

if [ "${1:-}" != --inside ]; then
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  DAPBENCH=$dapbench unshare --net --uts --pid --mount-proc --kill-child \
    scripts/try-slurm.sh --inside "$work"
  exit
fi

work=$2
cd "$work"
chmod 755 .
hostname localhost
ip link set lo up
# Slurm looks names up only for the families that have an address other than 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
mkdir state spool
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=localhost Default=YES State=UP
END
trap '[ $? = 0 ] || tail -n 20 "$work"/*.log' EXIT
mungekey --create --keyfile munge.key
munged --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
  --seed-file "$work/munge.seed" --log-file "$work/munge.log"
slurmctld -D >controller.log 2>&1 &
slurmd -D >node.log 2>&1 &
for _ in $(seq 60); do
  [ "$(sinfo --noheader --format=%T 2>/dev/null)" != idle ] || break
  sleep 0.5
done

awkward='=a_b%j&c|d<e"f'\''g h'
mkdir "$awkward"
cd "$awkward"
runs=(rural-47 suburban-60 urban-161 --scenario paper --scenario two-hop --methods 'greedy,exact-highs')
timeout 120 "$dapbench" compare "${runs[@]}" --out "$awkward" --slurm 3 --sbatch=--wait
counts() { cut -d, -f1-14; }
"$dapbench" report "$awkward" --format csv | counts >merged.csv
"$dapbench" compare "${runs[@]}" --quiet --format csv | counts | diff - merged.csv
logs=("./$awkward"/slurm/task-*.log)
[ ${#logs[@]} = 3 ]
echo "The $(($(wc -l <merged.csv) - 1)) runs of 3 Slurm tasks equal those of a local run."
