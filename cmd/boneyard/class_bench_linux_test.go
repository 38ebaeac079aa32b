package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// largeClass has work without a manifest, so that no scenario runs.
func largeClass(b *testing.B, students int) (dir string) {
	download, roster := map[string]string{}, "Identifier,Full name,Email address,Group,Grade,Maximum Grade\n"
	for i := range students {
		roster += fmt.Sprintf("Participant %[1]d,João Silva%[1]d,s%[1]d@example.edu,,,20\n", i+1)
		for file := range 30 {
			download[fmt.Sprintf("João Silva%[1]d_%[1]d_assignsubmission_file/bank/src/F%d.java", i+1, file)] = fmt.Sprintf("%0300d", 30*i+file)
		}
	}
	dir = b.TempDir()
	for name, content := range map[string]string{"moodle.zip": zipOf(download), "roster.csv": roster, "exam.feature": exam} {
		_ = os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644)
	}
	return dir
}

// costOfClass takes a class in, resumes it and exports it. The time leaves out the kernel's, which depends on the file system.
func costOfClass(b *testing.B, students int) (seconds, memory float64) {
	dir := largeClass(b, students)
	grade := []string{"grade", "moodle.zip", "--roster", "roster.csv", "--features", "exam.feature", "--release"}
	for _, args := range [][]string{grade, grade, {"feedback", "feedback.zip"}} {
		cmd := exec.Command(executables.Boneyard(b), args...)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if err != nil {
			b.Fatalf("%v\n%s", err, output[max(0, len(output)-1000):])
		}
		seconds += cmd.ProcessState.UserTime().Seconds()
		memory = max(memory, float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
	}
	return seconds, memory
}

func BenchmarkAClassTenTimesAsLarge(b *testing.B) {
	for b.Loop() {
		seconds, memory := costOfClass(b, 100)
		moreSeconds, moreMemory := costOfClass(b, 1000)
		b.ReportMetric(moreSeconds/seconds, "time-ratio")
		b.ReportMetric(moreMemory/memory, "memory-ratio")
		b.ReportMetric(moreSeconds, "user-s/1000")
	}
}
