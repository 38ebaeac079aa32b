#!/bin/sh
#SBATCH --job-name=boneyard
#SBATCH --array=1-3
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
# From the course's folder, on a file system that all nodes share:
#   sbatch --wait jobs/slurm.sbatch; boneyard merge shards/*
# Further arguments go to boneyard grade. To try one shard again, submit the whole array:
# finished work is kept.
exec boneyard grade submissions --rubric rubric.yaml --jobs "$SLURM_CPUS_PER_TASK" \
  --shard auto --out "shards/$SLURM_ARRAY_TASK_ID" "$@"
