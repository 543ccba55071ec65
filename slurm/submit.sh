#!/usr/bin/env bash
# Plays a suite as a Slurm job array, then merges the shards. See docs/long-runs.md.
set -euo pipefail

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS OUT_DIR [SUITE] [flags of filterduel run]" >&2
    exit 2
fi
shards=$1 out=$2
shift 2
binary=$(command -v "${FILTERDUEL:-filterduel}") || {
    echo "filterduel is not on PATH; set FILTERDUEL to the binary" >&2
    exit 2
}
mkdir -p "$out/logs"

array=$(
    sbatch --parsable --job-name=filterduel --array="0-$((shards - 1))" \
        --cpus-per-task="${CPUS:-1}" --output="$out/logs/shard-%a.log" \
        /dev/stdin "$binary" "$shards" "$out" "$@" <<'JOB'
#!/bin/sh
binary=$1 shards=$2 out=$3
shift 3
exec "$binary" run "$@" --jobs "$SLURM_CPUS_PER_TASK" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shards/$SLURM_ARRAY_TASK_ID"
JOB
)

# A shard that misses an expectation exits 1 with good results, so the merge waits for any ending.
# It then names whichever shard is really missing.
merge=$(
    sbatch --parsable --job-name=filterduel-merge --dependency="afterany:${array%%;*}" \
        --output="$out/logs/merge.log" /dev/stdin "$binary" "$out" <<'JOB'
#!/bin/sh
exec "$1" merge "$2"/shards/* --out "$2"
JOB
)
echo "Submitted array ${array%%;*} and merge job ${merge%%;*}. Results will be in $out/results.json."
