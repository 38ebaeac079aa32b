package grading

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const maxShards = 10_000

// ParseShard reads "2/5". For "auto/5" the index comes from a Slurm array or a Kubernetes Indexed
// Job, and for "auto" so does a Slurm array's size. The empty text is the whole class.
func ParseShard(text string, getenv func(string) string) (scenarios.Shard, error) {
	if text == "" {
		return scenarios.Shard{Index: 1, Count: 1}, nil
	}
	number := func(text string) int {
		n, err := strconv.Atoi(text)
		if err != nil {
			return -maxShards
		}
		return n
	}
	index, count, counted := strings.Cut(text, "/")
	shard := scenarios.Shard{Index: number(index), Count: number(count)}
	switch slurm, kubernetes := getenv("SLURM_ARRAY_TASK_ID"), getenv("JOB_COMPLETION_INDEX"); {
	case index != "auto":
	case slurm != "" && counted:
		shard.Index = number(slurm)
	case slurm != "":
		shard = scenarios.Shard{Index: number(slurm) - number(getenv("SLURM_ARRAY_TASK_MIN")) + 1, Count: number(getenv("SLURM_ARRAY_TASK_COUNT"))}
	case kubernetes != "" && counted:
		shard.Index = number(kubernetes) + 1
	default:
		return shard, textfile.Hintf("it works in a Slurm array, and as auto/N in a Kubernetes Indexed Job", "--shard %s finds no job index", text)
	}
	if shard.Index < 1 || shard.Index > shard.Count || shard.Count > maxShards {
		return shard, textfile.Hintf("write i/n with i from 1 to n; a Slurm array for auto/n must run from 1 to n",
			"--shard %s names no shard%s", text, describeIndex(index, shard))
	}
	return shard, nil
}

func describeIndex(index string, shard scenarios.Shard) string {
	if index != "auto" {
		return ""
	}
	return fmt.Sprintf(": it comes to %d/%d", shard.Index, shard.Count)
}
