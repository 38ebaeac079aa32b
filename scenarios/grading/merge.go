package grading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/lms"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type shardFolder struct {
	Store
	*scenarios.Class
}

// Merge joins the folders of all shards of one class. It writes nothing unless they fit together.
func (s Store) Merge(ctx context.Context, dirs []string) (*scenarios.Class, error) {
	shards, err := loadShards(dirs)
	if err != nil {
		return nil, err
	}
	merged := *shards[0].Class
	merged.Shard = scenarios.Shard{Index: 1, Count: 1}
	entries, sources, err := listShards(shards)
	if err != nil {
		return nil, err
	}
	rubric, err := s.adoptChoices(shards[0])
	if err != nil {
		return nil, err
	}
	stored, err := s.open(ctx)
	if err == nil && rubric == nil && merged.RubricDigest == "" {
		err = s.checkNoRubric(stored.rows)
	}
	if err != nil {
		return nil, err
	}
	if merged.Enrolled == nil {
		merged.Enrolled, merged.RosterFile = stored.class.Enrolled, stored.class.RosterFile
	}
	entries, rows := claim(entries, stored.rows)
	submissions := submissionsOf(rows)
	for i, e := range entries {
		submissions = append(submissions, identity.Submission{Name: e.Name, Provenance: sources[i].provenance})
	}
	s, err = s.withLedger(&merged, rubric, submissions)
	for i := 0; i < len(entries) && err == nil; i++ {
		err = cmp.Or(record{s, entries[i].Folder}.absorb(sources[i], entries[i].Name), context.Cause(ctx))
		rows = append(rows, row{Graded: scenarios.Graded{Folder: entries[i].Folder}})
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		rows[i], err = record{s, rows[i].Folder}.rescore(func(*scenarios.Report) {})
		err = cmp.Or(err, context.Cause(ctx))
	}
	if err != nil {
		return nil, Incomplete{err}
	}
	return &merged, s.settle(&merged, &stored.class, rows, false, func(*scenarios.Report, row) {})
}

// adoptChoices takes over what a shard remembers of its class. It returns the rubric that counts from now on, which may be nil.
func (s Store) adoptChoices(shard shardFolder) (*Rubric, error) {
	rubric, err := shard.rememberedRubric()
	if rubric == nil && err == nil {
		rubric, err = s.rememberedRubric()
	}
	personal, unread := shard.readOverrides(shard.staffPath(personalFile))
	if err != nil || unread != nil {
		return nil, cmp.Or(err, unread)
	}
	return rubric, cmp.Or(s.makePrivate(), s.keepMode(shard.Console, shard.RecallManifest()), s.keepRubric(rubric), s.join(s.staffPath(personalFile), personal))
}

// source is a submission in a shard.
type source struct {
	record
	failedRegrade string
	provenance    scenarios.Provenance
}

// listShards reads each report only to check it, so that a class never has to fit in memory.
func listShards(shards []shardFolder) (entries []Entry, sources []source, err error) {
	for place, name := range shards[0].Roster {
		shard, nth := shards[place%len(shards)], place/len(shards)
		if nth >= len(shard.Submissions) || !filepath.IsLocal(shard.Submissions[nth].Folder) {
			return nil, nil, fmt.Errorf("%s lacks the submission %q", shard.Dir, name)
		}
		graded := shard.Submissions[nth]
		r := record{shard.Store, graded.Folder}
		report, err := r.published()
		if err != nil || report.Submission != graded.Submission || report.Digest != graded.Digest || report.Score != graded.Score {
			return nil, nil, textfile.Hintf("grade that shard again", "the report of %q in %s is missing, damaged or changed", name, shard.Dir)
		}
		entries = append(entries, Entry{Name: graded.Submission, handin: &lms.Handin{Name: graded.Submission, Provenance: graded.Provenance}})
		sources = append(sources, source{record: r, failedRegrade: graded.FailedRegrade, provenance: graded.Provenance})
	}
	return entries, sources, nil
}

// absorb takes over a shard's standing report, a later attempt that failed, and its overrides.
func (r record) absorb(from source, name string) error {
	standing, err := from.published()
	if err != nil {
		return err
	}
	standing.Restore()
	attempts := []*scenarios.Report{standing}
	switch latest := from.latest(); {
	case latest != nil && standing.Attempt > 0 && latest.Attempt > standing.Attempt:
		attempts = append(attempts, latest)
	case from.failedRegrade != "":
		failed := *standing
		hold(&failed, from.failedRegrade)
		attempts = append(attempts, &failed)
	}
	last := attempts[len(attempts)-1]
	known := 0
	if own := r.latest(); own != nil && hasSameResults(own, last) && (len(attempts) == 1 || own.Incomplete) {
		attempts, known, last.Released = attempts[len(attempts)-1:], own.Attempt, cmp.Or(last.Released, own.Released)
	}
	origin, err := from.origin()
	if err == nil {
		err = writeJSON(r.path(originFile), origin)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	decided, err := from.overrides()
	for _, attempt := range attempts {
		attempt.Submission, attempt.Attempt = name, known
		err = errors.Join(err, r.keep(attempt))
	}
	return errors.Join(err, r.store.join(r.path(overridesFile), decided))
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
