#!/bin/bash
# One sweep on a Ray cluster that lasts as long as the job. Activate the environment, then:
#   sbatch --nodes=4 scripts/slurm.sbatch -m algo=habcde,abc suite=cec2014 dim=30,50
# If the job runs out of time, submit it again: the sweep resumes.
#SBATCH --job-name=hivebench
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@60
set -euo pipefail

RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0

# The batch script runs on the first node, which holds the head and the driver.
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
head_ip=$(getent ahostsv4 "${nodes[0]}" | awk 'NR == 1 {print $1}')
port=$((20000 + SLURM_JOB_ID % 10000))
start() {
    srun --nodes=1 --ntasks=1 --overlap --cpus-per-task="$SLURM_CPUS_ON_NODE" --nodelist="$1" \
        ray start --block --num-cpus="$SLURM_CPUS_ON_NODE" "${@:2}" &
}

start "${nodes[0]}" --head --node-ip-address="$head_ip" --port="$port" --include-dashboard=false
for _ in {1..60}; do
    ray health-check --address="$head_ip:$port" 2>/dev/null && break
    sleep 2
done
for node in "${nodes[@]:1}"; do
    start "$node" --address="$head_ip:$port"
done

# exec, so that SLURM's warning signal reaches the driver, which saves. SLURM ends the nodes with the job.
exec python -m orchestrator "$@" ray.address="$head_ip:$port"
