package table

import (
	"fmt"
	"strings"
	"testing"
)

// laidOut gives each row as its line and cells, or else the error.
func laidOut(data string, o Options) string {
	sheets, err := Parse("a.xls", []byte(data), o)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, sheet := range sheets {
		for _, row := range sheet.Rows {
			rows = append(rows, fmt.Sprintf("%s%d:%s", sheet.Name, row.Line, strings.Join(row.Cells, "|")))
		}
	}
	return strings.Join(rows, " / ")
}

const spannedPage = `<html><head><title>Export</title><style>td{}</style><script>x="<td>9"</script></head><body>
<h1>Main &amp; 1st</h1><TABLE><thead><tr><th rowspan=2>Time<th colspan="2">North<br>bound<th colspan=2px>East
<tr><th>L<th>T<th>L<th>T</thead><tr><td>07:00</td><td>&nbsp;</td><td><b>1</b>2</td><td/><td>4<!-- 5 --></td></tr></TABLE>end</body></html>`

func TestWebPagesAreSheets(t *testing.T) {
	for _, c := range [][2]string{
		{spannedPage, "1:Main & 1st / 2:Time|North bound||East / 3:|L|T|L|T / 4:07:00||12||4 / 5:end"},
		{"<table><tr><td>a<td rowspan=2 colspan=2>b<td>c<tr><td>d<td>e<tr><td>f<td>g</table>", "1:a|b||c / 2:d|||e / 3:f|g"},
		{"<table><tr><td rowspan=0>a<td>b<tr><tr><td>c<tbody><tr><td>d</table>", "1:a|b / 3:|c / 4:d"},
		{"<table><tr><td rowspan=9>a</table><table><caption>t</caption><tr><td>b</table>", "1:a / 2:t / 3:b"},
		{"<table><tr><td>a<td><table><tr><td>b</table><td>c</table>", "1:a|b|c"},
		{"<table><tr><td>title<table><tr><td>a<td>b<tr><td>1<td>2</table></table>", "1:title / 2:a|b / 3:1|2"},
		{"Title\n<table><tr><td>12<sup>1</sup></td></tr></table>\n", "1:Title / 2:12^1"},
		{"<table><tr><td>S\xe3o &#74;o&atilde;o</table>", "1:São João"},
		{"<meta charset=iso-8859-1><table><tr><td>São</table>", "1:São"},
		{`<meta http-equiv=Content-Type content="text/html; charset=windows-1250"><table><tr><td>` + "\xa3\xf3d\x9f</table>", "1:Łódź"},
		{"\xff\xfe" + strings.Join(strings.Split("<table><tr><td>a</table>", ""), "\x00") + "\x00", "1:a"},
		{"<html><body><table><tr><td>a</body></html>", "1:a"},
		{"<b>name</b>,n\n<html>,2\n", "1:<b>name</b>|n / 2:<html>|2"},
		{"\xff\xfe\t\x00N\x00B\x00\n\x00a\x00\t\x001\x00", "1:|NB / 2:a|1"},
	} {
		if got := laidOut(c[0], Options{}); got != c[1] {
			t.Errorf("%q gave\n%s, want\n%s", c[0], got, c[1])
		}
	}
}

const xmlStart = `<?xml version="1.0" encoding="ISO-8859-1"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">`

const xmlSheets = xmlStart + `<Styles><Style ss:ID="f"><NumberFormat ss:Format="Standard"/></Style>
<Style ss:ID="t"><NumberFormat ss:Format="h:mm"/></Style><Style ss:ID="u" ss:Parent="t"/></Styles>
<Worksheet ss:Name="A"><Table><Row ss:Span="1"/><Row>
<Cell ss:MergeAcross="1"><ss:Data ss:Type="String"><B>S` + "\xe3" + `o</B> Paulo</ss:Data><Comment><Data>no</Data></Comment></Cell>
<Cell/><Cell ss:StyleID="f"><Data ss:Type="Number">1.234</Data></Cell><Cell ss:Index="6"><Data ss:Type="Boolean">1</Data></Cell></Row>
</Table></Worksheet><Worksheet ss:Name="B"><Table><Row ss:Index="4">
<Cell><Data ss:Type="DateTime">1899-12-31T07:15:00.000</Data></Cell><Cell><Data ss:Type="DateTime">2026-03-10T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="DateTime">2026-03-10T17:30:00</Data></Cell><Cell ss:StyleID="u"><Data ss:Type="Number">0.75</Data></Cell>
</Row></Table></Worksheet></Workbook>`

func TestExcel2003XML(t *testing.T) {
	const second = "B4:07:15:00|2026-03-10|2026-03-10 17:30:00|18:00:00"
	if got := laidOut(xmlSheets, Options{}); got != "A3:São Paulo|||1.234||TRUE / "+second {
		t.Error(got)
	}
	if got := laidOut(xmlSheets, Options{Sheet: "b"}); got != second {
		t.Error(got)
	}
}

func TestFaultyMarkupIsRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"<table><tr><td>1</td></tr><tr><td>12", "breaks off"},
		{"<html><frameset><frame src=a_files/sheet001.htm></frameset></html>", "without a table"},
		{"MIME-Version: 1.0\r\n", "web archive"},
		{"<table><tr><td colspan=99999999999999999999>a</table>", "limit of 16384 columns"},
		{"<table><tr><td colspan=16000 rowspan=0>" + strings.Repeat("<tr>", 600), "limit of 8388608 cells"},
		{strings.Repeat("<table><tr><td>", 40), "limit of 32 tables"},
		{xmlSheets[:len(xmlSheets)-40], "damaged"},
		{xmlStart + `<Worksheet><Row><Cell/><Cell ss:Index="1"/></Row></Worksheet></Workbook>`, "the Index of a Cell"},
		{xmlStart + `<Worksheet><Row><Cell ss:Index="999999999"/></Row></Worksheet></Workbook>`, "the Index of a Cell"},
	} {
		if got := laidOut(c[0], Options{}); !strings.Contains(got, c[1]) {
			t.Errorf("%.60q gave %s, want %s", c[0], got, c[1])
		}
	}
}

func FuzzMarkup(f *testing.F) {
	f.Add(spannedPage)
	f.Add(xmlSheets)
	f.Fuzz(func(t *testing.T, data string) {
		if laidOut(data, Options{}) == "" {
			t.Error("there is neither a row nor an error")
		}
	})
}
