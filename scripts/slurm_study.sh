#!/bin/sh
# Runs a sweep or a sample as a Slurm job array, with one shard for each task, and then merges the shards.
#
#   scripts/slurm_study.sh SHARDS FOLDER COMMAND [ARGUMENT]...
#   scripts/slurm_study.sh 8 out/bores sweep examples/collimator.json --vary bore=8:24:400
#
# FOLDER takes the results and the logs, and must be on a drive that the nodes share. Run the same line
# again to finish what a time limit or a failed node left undone.
#
#   AXITHERM        the program [axitherm]
#   CPUS            cores for each shard [1]
#   SBATCH_OPTIONS  further options for sbatch, such as "--partition=short --time=30 --mem=2G"
set -eu

usage() {
    echo "usage: $0 SHARDS FOLDER sweep|sample|study ARGUMENT..." >&2
    exit 2
}

[ $# -ge 4 ] || usage
case $1 in '' | 0* | *[!0-9]*) usage ;; esac
case $3 in sweep | sample | study) ;; *) usage ;; esac
shards=$1 folder=$2
shift 2
program=$(command -v "${AXITHERM:-axitherm}") || {
    echo "cannot find ${AXITHERM:-axitherm}; put it on the PATH, or set AXITHERM" >&2
    exit 2
}
mkdir -p "$folder/logs"

# sbatch hands what follows the script's name to the script, so no argument is parsed twice.
# shellcheck disable=SC2086
array=$(sbatch --parsable --job-name=axitherm --array="1-$shards" --cpus-per-task="${CPUS:-1}" \
    --output="$folder/logs/shard-%a.log" ${SBATCH_OPTIONS:-} \
    /dev/stdin "$shards" "$program" "$@" --out "$folder" <<'JOB'
#!/bin/sh
shards=$1
shift
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}"
JOB
)
array=${array%%;*}

# The merge runs even if shards fail, to say which cases are missing.
# shellcheck disable=SC2086
merge=$(sbatch --parsable --job-name=axitherm-merge --dependency="afterany:$array" \
    --output="$folder/logs/merge.log" ${SBATCH_OPTIONS:-} \
    /dev/stdin "$program" merge "$folder" --out "$folder" <<'JOB'
#!/bin/sh
exec "$@"
JOB
)
echo "Job $array solves $shards shards, and job ${merge%%;*} merges them. The results will be in $folder/logs/merge.log."
