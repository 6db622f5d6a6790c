#!/bin/bash
# Runs a command beside a real one-node SLURM, then stops it:  with-slurm.sh COMMAND...
# Both live in a new network namespace that has only loopback, and all state is in a temporary folder, so a
# SLURM or munge that the machine already runs is not touched.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

if [ "${1:-}" != --isolated ]; then
    [ "$(id -u)" = 0 ] || { echo "$0 needs root, to start SLURM's daemons" >&2; exit 1; }
    for program in ip munged slurmctld slurmd sbatch; do
        command -v $program >/dev/null && continue
        echo "$program is missing: apt-get install iproute2 munge slurm-client slurmctld slurmd" >&2
        exit 1
    done
    exec unshare --net "$0" --isolated "$@"
fi
shift

home=$(mktemp -d)
chmod 755 "$home" # munged refuses a socket that clients cannot reach
export SLURM_CONF=$home/slurm.conf
daemons=()

launch() {
    "$@" >"$home/$1.log" 2>&1 </dev/null &
    daemons=("$!" "${daemons[@]}")
}

wait_until() {
    local deadline=$((SECONDS + 30))
    until eval "$1" 2>/dev/null; do
        ((SECONDS < deadline)) || { echo "gave up waiting for: $1" >&2; tail -n 20 "$home"/*.log >&2; return 1; }
        sleep 0.2
    done
}

shut_down() {
    if ((${#daemons[@]} == 3)) && timeout 10 scancel --me; then
        wait_until '[ -z "$(squeue --noheader)" ]' || true
    fi
    for daemon in "${daemons[@]}"; do
        kill "$daemon" 2>/dev/null && wait "$daemon" || true
    done
    rm -rf "$home"
}
trap shut_down EXIT

ip link set lo up
# getaddrinfo() resolves nothing while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

node=$(hostname -s)
mkdir "$home/bin" "$home/controller" "$home/node"
cat >"$SLURM_CONF" <<END
ClusterName=mpkpc-test
SlurmUser=root
AuthInfo=socket=$home/munge.socket
MailProg=/bin/true

SlurmctldHost=$node(127.0.0.1)
SlurmctldPidFile=$home/controller.pid
StateSaveLocation=$home/controller
SlurmdPidFile=$home/node.pid
SlurmdSpoolDir=$home/node

# No cgroups, which containers seldom offer. Memory is polled, so a job that asks for too little still dies.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill

SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=test Nodes=$node Default=YES State=UP
END

# Inside a job, Snakemake clears SLURM_CONF and then calls srun. This hands the real srun its config back.
cat >"$home/bin/srun" <<END
#!/bin/sh
export SLURM_CONF="$SLURM_CONF"
exec "$(command -v srun)" "\$@"
END
chmod +x "$home/bin/srun"
PATH=$home/bin:$PATH

mungekey --create --keyfile "$home/munge.key"
launch munged --foreground --key-file "$home/munge.key" --socket "$home/munge.socket" \
    --pid-file "$home/munge.pid" --seed-file "$home/munge.seed"
wait_until '[ -S "$home/munge.socket" ]'
launch slurmctld -D
launch slurmd -D
wait_until '[ "$(sinfo --noheader --format %T)" = idle ]'

"$@"
