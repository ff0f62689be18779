package locale

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"retime/internal/rule/term"
	"retime/timing"
)

// The errors come from the system and the libraries themselves, so a change in their wording shows here.
func TestErrorsOfTheSystemAreReworded(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "absent")
	_, missing := os.Open(absent)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	_, inUse := net.Listen("tcp", address)
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	_, refused := net.Dial("tcp", address)
	_, notZip := zip.NewReader(bytes.NewReader(nil), 0)
	_, tooLarge := strconv.ParseInt("300", 10, 8)
	badXML := xml.Unmarshal([]byte("<a>\n<b></a>"), new(struct{}))
	badJSON := json.Unmarshal([]byte("[1,]"), new(any))

	for want, err := range map[string]error{
		absent + ": o arquivo ou a pasta não existe":                       missing,
		address + ": o endereço já está em uso":                            inUse,
		"east: " + address + ": conexão recusada":                          fmt.Errorf("%s: %w", "east", refused),
		"a pasta de trabalho está danificada: não é um arquivo zip válido": timing.Problem("the workbook is damaged: %w", notZip),
		"300 é grande demais":                                              tooLarge,
		"o XML é inválido na linha 2: o elemento <b> foi fechado por </a>": badXML,
		"o JSON é inválido no byte 4\nfora do catálogo":                    errors.Join(badJSON, errors.New("fora do catálogo")),
		"histórico j: o arquivo não é um banco de dados válido":            timing.Problem("journal %s: %w", "j", errors.New("invalid database")),
		"Tempo (s): 100% de erro":                                          timing.Problem("%s: %s", term.Column{Name: "time", Heading: "Tempo (s)"}, term.Library("100% de erro")),
	} {
		if got := portuguesePrinter().Explain(err); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if got := English().Explain(err); got != err.Error() {
			t.Errorf("English: got %q, want the error's own text, %q", got, err)
		}
	}
}
