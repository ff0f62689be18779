package cli

import (
	"encoding/csv"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"retime/internal/testenv"
)

// reading is a command line, of which a person reads what it prints and the files that it writes.
type reading struct {
	command string
	status  int
	writes  []string
}

func reads(command string, writes ...string) reading { return reading{command, exitDone, writes} }
func refused(command string) reading                 { return reading{command: command, status: exitBadInput} }

// text runs the command, and returns all that there is to read.
func (r reading) text(t *testing.T) string {
	t.Helper()
	var printed strings.Builder
	if status := run(t.Context(), strings.Fields(r.command), strings.NewReader(""), &printed, &printed); status != r.status {
		t.Fatalf("retime %s: exit status %d, want %d\n%s", r.command, status, r.status, &printed)
	}
	if r.status == exitDone && strings.Contains(r.command, "--json") {
		printed.Reset() // that is for scripts
	}
	for _, path := range r.writes {
		printed.WriteString("\n" + textOfFile(t, path))
	}
	return printed.String()
}

func textOfFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	switch filepath.Ext(path) {
	case ".html", ".svg":
		return testenv.PageText(t, string(data))
	case ".csv":
		return textOfSheet(t, string(data))
	}
	book, err := excelize.OpenReader(strings.NewReader(string(data)))
	if err != nil {
		t.Fatal(err)
	}
	lines := book.GetSheetList()
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, slices.Concat(rows...)...)
	}
	return strings.Join(lines, "\n")
}

// textOfSheet leaves out two columns of a CSV timing sheet, whose ids scripts match against
// the study's: the period and the movements' codes.
func textOfSheet(t *testing.T, sheet string) string {
	t.Helper()
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(sheet, "\ufeff")))
	if heading, _, _ := strings.Cut(sheet, "\n"); strings.Contains(heading, ";") {
		reader.Comma = ';'
	}
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cells := slices.Clone(rows[0])
	for _, row := range rows[1:] {
		for i, cell := range row {
			if rows[0][i] != "Período" && rows[0][i] != "Atende" {
				cells = append(cells, cell)
			}
		}
	}
	return strings.Join(cells, "\n")
}

func mainReadings(study, junction string) []reading {
	all := []reading{
		reads("evaluate STUDY -v"),
		reads("clearances STUDY -v"),
		reads("design STUDY --explain -v -o plano.yaml"),
		reads("coordinate STUDY --plan plano.yaml --explain -v"),
		reads("coordinate STUDY --scan 80:100:10"),
		reads("optimize STUDY --effort 0,05 -v"),
		reads("validate STUDY --plan plano.yaml -v"),
		reads("compare STUDY --plan plano.yaml -v"),
		reads("whatif STUDY --plan plano.yaml --demand +10% --coordinate -v"),
		reads("whatif STUDY --plan plano.yaml --step 20 --sweep offset:" + junction),
		reads("street STUDY --plan plano.yaml -v"),
		reads("report STUDY --plan plano.yaml -v -o relatorio.html", "relatorio.html"),
		reads("export STUDY --plan plano.yaml --format xlsx -o fichas.xlsx", "fichas.xlsx"),
		reads("export STUDY --plan plano.yaml --format csv -o fichas.csv --lang LANGUAGE", "fichas.csv"),
	}
	for i := range all {
		all[i].command = strings.Replace(all[i].command, "STUDY", study, 1)
	}
	return all
}

var faultyFiles = map[string]string{
	"vazio.yaml":    "",
	"sintaxe.yaml":  "intersections:\n  - id: a\n   name: [b\n",
	"chaves.yaml":   "standrad: contran\nintersections:\n  - id: a\n    phases: 3\n    name: [1]\n  - id: a\n",
	"tipos.yaml":    "units: milhas\nperiods:\n  - {id: x, start: cedo, days: [nunca]}\nintersections:\n  - {id: a}\n",
	"alheio.yaml":   "periods:\n  - id: madrugada\n    intersections:\n      - {id: nenhuma, cycle: -3}\n",
	"ajustes.yaml":  "idioma: pt\n",
	"contagem2.csv": "hora;movimento;volume\n07:00;xyz;muitos\n",
	"lixo.csv":      "um,dois\n1,2\n",
	"cortado.csv":   "[Network]\nNetwork Settings\nRECORDNAME,DATA\nUTDFVERSION,8\n\n[Nodes]\nNode Data\nINTID,TYPE,X,Y,Z\n1,0,abc,0,0\n",
	"binario.xlsx":  "PK\x03\x04\x00\x00",
	"rede.sumocfg":  "<configuration><input>",
}

func errorReadings() (all []reading) {
	for command := range strings.SplitSeq(`desing
design
design a b
design avenida.yaml --nada
design avenida.yaml -z
design avenida.yaml ---x
design avenida.yaml --cycle
design avenida.yaml --cycle x
design avenida.yaml --cycle 5
design avenida.yaml --json=talvez
design avenida.yaml --ratio 1,500
design avenida.yaml --method x
design avenida.yaml --period x
design avenida.yaml --only x
design avenida.yaml --standard x
design avenida.yaml --corridor mercado,x
design avenida.yaml --control x
design avenida.yaml -o avenida.yaml
design avenida.yaml -o sem/pasta/plano.yaml
gps
inspect
saturation
completion bash x
init avenida.yaml
export avenida.yaml --format x
highway --ffs 900
highway --terrain x
highway avenida.yaml --ffs 90
events x --pivot
push ausente.yaml --watch x
whatif avenida.yaml --split x
whatif avenida.yaml --offset x=3
optimize avenida.yaml --cycle x
settings --timeout x
settings --log-level x
settings --lang x
settings --settings ajustes.yaml
settings --settings sintaxe.yaml
evaluate ausente.yaml
evaluate .
evaluate vazio.yaml
evaluate sintaxe.yaml
evaluate lixo.csv
evaluate rede.sumocfg
evaluate avenida.yaml --plan ausente.yaml
evaluate avenida.yaml --plan alheio.yaml
evaluate avenida.yaml --plan sintaxe.yaml
evaluate avenida.yaml --plan avenida.yaml
counts ausente.csv
counts contagem2.csv
counts lixo.csv
counts binario.xlsx
counts contagem.csv --pcu x
counts contagem.csv --window x
saturation measure lixo.csv
gps avenida.yaml lixo.csv
events lixo.csv
report avenida.yaml --verification lixo.csv`, "\n") {
		all = append(all, refused(command))
	}
	return all
}

// commandColumn matches a command's name in a list of them, and shellLine what cobra's help gives to type.
var (
	commandColumn = regexp.MustCompile(`(?m)^  [a-z-]+ +(\p{Lu})`)
	shellLine     = regexp.MustCompile(`(?m)^\t.*$`)
)

// checkPortuguese fails if a Brazilian's system shows English. It also fails if an English
// system seems to show none, which would mean that the check is blind.
func checkPortuguese(t *testing.T, readings []reading, names ...string) {
	t.Helper()
	for _, r := range readings {
		textIn := func(language string) string {
			t.Setenv("LC_ALL", language)
			in := r
			in.command = strings.Replace(r.command, "LANGUAGE", language, 1)
			text := in.text(t)
			if strings.HasSuffix(r.command, "--help") {
				return shellLine.ReplaceAllString(commandColumn.ReplaceAllString(text, "$1"), "")
			}
			return text
		}
		if testenv.EnglishIn(t, textIn("en_US.UTF-8"), names...) == nil {
			t.Errorf("found no English in the English of retime %s", r.command)
		}
		testenv.NoEnglish(t, "retime "+r.command, textIn("pt_BR.UTF-8"), names...)
	}
}

func TestNoEnglishInPortuguese(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("RETIME_STATE_DIR", t.TempDir())
	retime(t, "demo", "--dir", ".")
	write := func(t *testing.T, name, content string) {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Run("help", func(t *testing.T) {
		var all []reading
		for _, cmd := range allCommands(testRoot()) {
			all = append(all, reads(strings.TrimPrefix(cmd.CommandPath(), "retime")+" --help"))
		}
		checkPortuguese(t, all)
	})
	t.Run("errors", func(t *testing.T) {
		for name, content := range faultyFiles {
			write(t, name, content)
		}
		checkPortuguese(t, errorReadings())
		// These name the keys and sections of the file, as it spells them.
		checkPortuguese(t, []reading{refused("evaluate chaves.yaml")}, "intersections", "phases", "name")
		checkPortuguese(t, []reading{refused("evaluate tipos.yaml")}, "intersections", "units", "days")
		checkPortuguese(t, []reading{refused("evaluate cortado.csv"), refused("import cortado.csv -o novo.yaml")}, "Phases", "Lanes")
	})
	t.Run("a controller that does not answer", func(t *testing.T) {
		silent, err := net.ListenPacket("udp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = silent.Close() }()
		command := "inspect ntcip://" + silent.LocalAddr().String() + " --timeout 20ms --retries 0"
		checkPortuguese(t, []reading{{command: command, status: exitFailed}})
	})
	t.Run("events", func(t *testing.T) {
		write(t, "eventos.csv.gz", string(testenv.ReadCorpus(t, "data/events/oregon/events.csv.gz")))
		write(t, "detectores.csv", string(testenv.ReadCorpus(t, "data/events/oregon/detectors.csv")))
		checkPortuguese(t, []reading{
			reads("events eventos.csv.gz --detectors detectores.csv -v"),
			reads("events eventos.csv.gz --detectors detectores.csv --json --report eventos.html", "eventos.html"),
		})
	})
	t.Run("demo", func(t *testing.T) {
		checkPortuguese(t, append(mainReadings("avenida.yaml", "estacao"),
			reads("demo -o demo.html", "demo.html"),
			reads("counts contagem.csv -v"),
			reads("saturation measure saturacao.csv -v"),
			reads("saturation measure saturacao.csv --json -o curvas.svg", "curvas.svg"),
			reads("saturation estimate --width 3,3 --grade 2 --volume 450 -v"),
			reads("highway --speed-limit 80 --volume 2400 --heavy 12 -v"),
			reads("priority --conflicting 600 --critical-gap 6,5 --follow-up 3,3 --flow 100")),
			"mercado-WB", "matriz-WB", "estacao-WB", "escola-WB", "hospital-WB", // the survey's lanes
			"toledo-light", "toledo-heavy") // ids that --model takes
	})
	t.Run("UTDF", func(t *testing.T) {
		model, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
		if err != nil {
			t.Fatal(err)
		}
		write(t, "modelo.csv", string(model))
		checkPortuguese(t, append(mainReadings("modelo.csv", "2"),
			reading{command: "push modelo.csv --plan plano.yaml --yes -v", status: exitRehearsed}, // it has no addresses
			reads("import modelo.csv -v -o importado.yaml"),
			reads("export modelo.csv --plan plano.yaml --format utdf -v -o novo.csv")),
			"Mill Road", "mill-road", "First Street", "Second Street", "Side Street")
	})
}
