package grading

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type shardFolder struct {
	Store
	*scenarios.Class
}

// Merge joins the folders of all shards of one class. It writes nothing unless they fit together.
func (s Store) Merge(dirs []string) (*scenarios.Class, error) {
	shards, err := loadShards(dirs)
	if err != nil {
		return nil, err
	}
	merged := *shards[0].Class
	merged.Shard, merged.Submissions = scenarios.Shard{Index: 1, Count: 1}, nil
	// The reports are read twice, so that a class never has to fit in memory.
	each := func(visit func(scenarios.Graded, *scenarios.Report) error) error {
		for place, name := range merged.Roster {
			shard, nth := shards[place%len(shards)], place/len(shards)
			if nth >= len(shard.Submissions) || shard.Submissions[nth].Submission != name || !filepath.IsLocal(shard.Submissions[nth].Folder) {
				return fmt.Errorf("%s lacks the submission %q", shard.Dir, name)
			}
			graded := shard.Submissions[nth]
			report, err := shard.load(graded.Folder)
			if err != nil {
				return err
			}
			if report == nil || report.Digest != graded.Digest || report.Score != graded.Score {
				return textfile.Hintf("grade that shard again", "the report of %q in %s is missing or has changed", name, shard.Dir)
			}
			if err := visit(graded, report); err != nil {
				return err
			}
		}
		return nil
	}
	if err := each(func(scenarios.Graded, *scenarios.Report) error { return nil }); err != nil {
		return nil, err
	}
	unlock, err := s.lock()
	if err != nil {
		return nil, err
	}
	defer unlock()
	err = each(func(graded scenarios.Graded, report *scenarios.Report) error {
		if earlier, _ := s.load(graded.Folder); report.Incomplete && earlier != nil && !earlier.Incomplete && earlier.Submission == report.Submission {
			report, graded.FailedRegrade = earlier, whyIncomplete(report)
		}
		saved, err := s.save(graded.Folder, report)
		saved.FailedRegrade = graded.FailedRegrade
		merged.Submissions = append(merged.Submissions, saved)
		return err
	})
	if err != nil {
		return nil, Incomplete{err}
	}
	return &merged, s.finish(&merged)
}

// loadShards returns them by index.
func loadShards(dirs []string) ([]shardFolder, error) {
	var shards []shardFolder
	for _, dir := range dirs {
		shard := shardFolder{Store: Store{Dir: dir}}
		var err error
		if shard.Class, err = shard.loadClass(); err != nil {
			return nil, err
		}
		if shards = append(shards, shard); len(shards) > 1 {
			if err := shards[0].mismatch(shard); err != nil {
				return nil, err
			}
		}
	}
	slices.SortStableFunc(shards, func(a, b shardFolder) int { return a.Shard.Index - b.Shard.Index })
	var missing []string
	for index := 1; index <= min(shards[0].Shard.Count, maxShards); index++ {
		switch at := slices.IndexFunc(shards, func(s shardFolder) bool { return s.Shard.Index == index }); {
		case at < 0:
			missing = append(missing, strconv.Itoa(index))
		case at+1 < len(shards) && shards[at+1].Shard.Index == index:
			return nil, textfile.Hintf("name each once", "%s and %s are both shard %d", shards[at].Dir, shards[at+1].Dir, index)
		}
	}
	if missing != nil {
		return nil, textfile.Hintf("name every shard's folder", "of %d shards, these are missing: %s", shards[0].Shard.Count, textfile.List(missing, "and"))
	}
	return shards, nil
}

func (s shardFolder) mismatch(other shardFolder) error {
	what := ""
	switch {
	case s.Shard.Count != other.Shard.Count:
		what = "the number of shards"
	case !slices.Equal(s.Roster, other.Roster):
		what = "the class's submissions"
	case s.SuiteDigest != other.SuiteDigest:
		what = "the features, the settings or the build of Boneyard"
	case s.RubricDigest != other.RubricDigest:
		what = "the rubric"
	default:
		return nil
	}
	return textfile.Hintf("grade all shards with the same command", "%s and %s differ in %s", s.Dir, other.Dir, what)
}
