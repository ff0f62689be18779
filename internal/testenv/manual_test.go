package testenv

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// manualBudget is the most that the README and every page may hold, in bytes and in all languages together.
const manualBudget = 180_000

var (
	fencedCode = regexp.MustCompile("(?s)```.*?```")
	link       = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"`)
	heading    = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInSlug  = regexp.MustCompile(`[^\pL\pN _-]`)
)

// manual returns the README and the pages under docs, by path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{"README.md": readSource(t, "README.md")}
	err := fs.WalkDir(os.DirFS(Root()), "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			pages[name] = readSource(t, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

// readSource gives a file the line ends that it has in the repository, whatever the checkout made of them.
func readSource(t *testing.T, name string) string {
	t.Helper()
	data, err := fs.ReadFile(os.DirFS(Root()), name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// anchors names a page's headings as GitHub does.
func anchors(page string) (names []string) {
	for _, title := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return names
}

// archived says whether scripts/release, which copies these files and folders without their Go, takes a file.
func archived(copied []string, name string) bool {
	top, _, _ := strings.Cut(name, "/")
	_, err := fs.Stat(os.DirFS(Root()), name)
	return err == nil && slices.Contains(copied, top) && path.Ext(name) != ".go"
}

func TestTheManualIsShort(t *testing.T) {
	size := 0
	for _, page := range manual(t) {
		size += len(page)
	}
	if size > manualBudget {
		t.Errorf("the manual has %d bytes, and may have %d", size, manualBudget)
	}
}

// Someone who has only a release archive must be able to follow every link and see every picture.
func TestLinksStayInTheArchive(t *testing.T) {
	list := regexp.MustCompile(`(?m)^manual=\((.+)\)$`).FindStringSubmatch(readSource(t, "scripts/release"))
	if list == nil {
		t.Fatal("scripts/release has no list of what it copies")
	}
	pages := manual(t)
	for name, page := range pages {
		for _, match := range link.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
			written := match[1] + match[2]
			if strings.HasPrefix(written, "https://") {
				continue
			}
			file, anchor, _ := strings.Cut(written, "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			if !archived(strings.Fields(list[1]), target) {
				t.Errorf("%s links to %s, which the archive does not hold", name, written)
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s links to %s, which has no such heading", name, written)
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	pages := manual(t)
	for name := range pages {
		if name != "README.md" && !strings.Contains(pages["README.md"], "]("+name+")") {
			t.Errorf("README.md has no link to %s", name)
		}
	}
}
