package grading

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

type files = archivetest.Files

const manifest = "run: {bank: [sh, run.sh]}\n"

func workOf(who string) files {
	return files{"submission.yaml": manifest, "run.sh": who}
}

// whose lists each submission's name, its platform's id, and the work that it was given.
func whose(t *testing.T, paths ...string) string {
	entries, problems := Roster(paths, false, "out")
	if problems.Err() != nil {
		return problems.Error()
	}
	var lines []string
	for _, e := range entries {
		work := new(Class).takeIn(e, tree.At(t.TempDir()))
		var content []byte
		if work.Submission != nil {
			content, _ = os.ReadFile(filepath.Join(work.Submission.Dir.String(), "run.sh"))
		}
		lines = append(lines, fmt.Sprintf("%s#%s=%s", e.Name, e.handin.ID, cmp.Or(string(content), string(work.Unfit.Verdict))))
	}
	return strings.Join(lines, " ")
}

func TestEachPlatformsDownloadGivesARowForEachStudent(t *testing.T) {
	const attempt = "Bank 1_%s_attempt_2026-05-0%d-12-30-00%s"
	for want, download := range map[string]files{
		"Ana Sá (1)#1=a Ana Sá (2)#2=b Rui#3=c Zé#4=error": workOf("b").Under("Ana Sá_2_assignsubmission_file/", files{
			"Ana Sá_1_assignsubmission_file_/p.zip": workOf("a").Zip(), "Ana Sá_1_assignsubmission_onlinetext_/onlinetext.html": "",
			"Rui_3_assignsubmission_file_submission.yaml": manifest, "Rui_3_assignsubmission_file_run.sh": "c",
			"Zé_4_assignsubmission_onlinetext_/onlinetext.html": "",
		}),
		"saana#11=a sarui#12=b ze#13=error": {
			"saana_11_501_bank-2.zip": workOf("a").Zip(), "saana_11_502_report.pdf": "",
			"sarui_LATE_12_503_submission-1.yaml": manifest, "sarui_LATE_12_504_run-1.sh": "b", "ze_13_link.html": "",
		},
		"a_sa#Bank 1_a_sa=new rui#Bank 1_rui=b": {
			fmt.Sprintf(attempt, "a_sa", 1, "_p.zip"): workOf("old").Zip(), fmt.Sprintf(attempt, "a_sa", 2, "_p.zip"): workOf("new").Zip(),
			fmt.Sprintf(attempt, "a_sa", 2, ".txt"): "Name: Ana Sá (a_sa)\r\nAssignment: Bank 1\r\n", fmt.Sprintf(attempt, "rui", 1, "_x.tgz"): workOf("b").Tar(),
		},
		"Ana, Rui#a@x, r@x=a submission_8#=b": workOf("a").Under("assignment_1_export/submission_7/", workOf("b").Under("assignment_1_export/submission_8/", files{
			"assignment_1_export/submission_metadata.yml": "submission_7:\n  :submitters:\n  - :name: Rui\n    :sid: 12\n    :email: r@x\n  - :name: Ana\n    :email: a@x\n  :score: 0.0\n",
		})),
		"ana#=a rui#=b ze#=c":                 workOf("a").Under("ana/", workOf("b").Under("rui/project/", files{"ze.zip": workOf("c").Zip()})),
		"dad_2026_1_x#=a dad_2026_2_x#=b":     {"dad_2026_1_x.zip": workOf("a").Zip(), "dad_2026_2_x.zip": workOf("b").Zip(), "submission.yaml": manifest},
		"g_1_2026_final#=a g_2_2026_final#=b": {"g_1_2026_final.zip": workOf("a").Zip(), "g_2_2026_final.zip": workOf("b").Zip()},
		"Ana#1=a Eve#2=fail":                  {"Ana_1_assignsubmission_file_/p.zip": workOf("a").Zip(), "Eve_2_assignsubmission_file_/p.zip": files{"../x": ""}.Zip()},
	} {
		packed := files{"download.zip": download.Zip(), "download.tgz": download.Tar()}.Folder(t)
		for _, path := range []string{download.Folder(t), filepath.Join(packed, "download.zip"), filepath.Join(packed, "download.tgz")} {
			if got := whose(t, path); got != want {
				t.Errorf("%s gave %s, want %s", filepath.Base(path), got, want)
			}
		}
	}
}

func TestADownloadMayLieAmongOtherWorkAndBeMended(t *testing.T) {
	download := files{"Ana_1_assignsubmission_file_/p.zip": "cut", "Rui_2_assignsubmission_file_/p.zip": workOf("b").Zip()}
	dir := workOf("mended").Under("Ana/", files{"moodle.zip": download.Zip(), "late.zip": workOf("c").Under("server/", files{"client/x": ""}).Zip()}).Folder(t)
	if got, want := whose(t, dir), "Ana#1=mended late#=c Rui#2=b"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := whose(t, filepath.Join(dir, "late.zip")); got != "late#=c" {
		t.Errorf("one student's archive gave %s", got)
	}
}

func TestAFolderNeverPassesToAnotherStudent(t *testing.T) {
	stored := func(name, folder, id string) row {
		r := row{Graded: scenarios.Graded{Report: scenarios.Report{Submission: name}, Folder: folder}}
		if id != "" {
			r.Provenance = scenarios.Provenance{Platform: scenarios.Moodle, ID: id}
		}
		return r
	}
	rows := []row{stored("ana-silva", "ana-silva", ""), stored("Rui", "Rui", "1"), stored("Eva_5_assignsubmission_file_", "Eva_5", ""), stored("Zé (7)", "Zé-7-", "7")}
	dir := files{"ana silva/x": "", "Rui_2_assignsubmission_file_/x": "", "Eva_5_assignsubmission_file_/x": "", "Zé_7_assignsubmission_file_/x": ""}.Folder(t)
	entries, _ := Roster([]string{dir}, false, "out")
	entries, absent := claim(entries, rows)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name+">"+e.Folder)
	}
	if want := "ana silva>ana-silva-2 Eva_5_assignsubmission_file_>Eva_5 Rui (2)>Rui-2- Zé (7)>Zé-7-"; strings.Join(got, " ") != want || len(absent) != 2 {
		t.Errorf("got %q, and %d absent", got, len(absent))
	}
}

func TestAStudentCannotPoseAsADownload(t *testing.T) {
	forged := files{"Ana_1_assignsubmission_file_/x": ""}
	dir := workOf("a").Under("Ana_1_assignsubmission_file_/", files{"mal.zip": forged.Zip()}).Folder(t)
	if got := whose(t, dir); !strings.Contains(got, "this student is also in") {
		t.Errorf("an archive with another's name gave %s", got)
	}
	for link, paths := range map[string][]string{"mal/Mal_7_assignsubmission_file": {"."}, "mal/project": {"ana", "mal"}, "Mal_7_assignsubmission_file": {"."}} {
		t.Chdir(workOf("a").Under("ana/", files{"mal/.keep": ""}).Folder(t))
		ana, _ := filepath.Abs("ana")
		err := os.Symlink(ana, link)
		if err != nil {
			t.Skip(err)
		}
		if got := whose(t, paths...); !strings.Contains(got, "this is a link") {
			t.Errorf("the link %s gave %s", link, got)
		}
	}
}
