package counts

import (
	"regexp"
	"strings"
	"testing"

	"retime/internal/testenv"
)

// The right values are those that came with the files.
func TestFormsOfTheCorpus(t *testing.T) {
	for _, c := range []struct {
		file     string
		junction int
		want     string
	}{
		{"brasil-side-by-side.xlsx", 0, "2019-09-25 07:30 663 0.891"},
		{"form-heading.xlsx", 1, "2026-03-10 07:00 2327 0.973"},
		{"two-row-classes.tsv", 0, "2013-09-24 10:00 1273 0.964"},
	} {
		read, err := Read([]string{testenv.Corpus(t, "faults/counts/"+c.file)}, Options{})
		if err != nil {
			t.Errorf("%s: %v", c.file, err)
			continue
		}
		got := peaks(&Counts{Junctions: read.Junctions[c.junction:]})
		if !strings.HasPrefix(got, c.want) || strings.Contains(rules(read), "total-mismatch") {
			t.Errorf("%s: got %s, want %s; %v", c.file, got, c.want, read.Findings)
		}
	}
}

func TestAdviceOnCyclistsBySex(t *testing.T) {
	for _, said := range []string{"ignore", "bicycles"} {
		o := Options{ReadAs: map[string]string{}}
		for _, name := range []string{"VIA CALMA masc", "VIA CALMA fem", "CONTRA-MÃO (VIA LENTA) masc", "CANALETA masc", "CANALETA fem"} {
			o.ReadAs[name] = said
		}
		c, err := Read([]string{testenv.Corpus(t, "faults/counts/brasil-side-by-side.xlsx")}, o)
		if err != nil {
			t.Fatal(err)
		}
		if got := peaks(c); got != "2019-09-25 07:30 663 0.891" || strings.Contains(rules(c), "unknown-column") {
			t.Errorf("%s: got %s, %v", said, got, c.Findings)
		}
	}
}

func morning(header, rows string) string { return header + "\n" + quarters(seven, rows) }

// volumes spells the movements and the heavy vehicles of each day's peak hour.
func volumes(c *Counts) string {
	return regexp.MustCompile(`(?m)^(?:[^|]*\|){3}`).ReplaceAllString(digest(c), "")
}

func TestEveryNumberIsAccountedFor(t *testing.T) {
	for name, c := range map[string][3]string{
		"directions side by side": {morning("Data: 17/03/2026\nSentido: Norte;;;;Sentido: Sul\nHora;Auto;Ônibus;;Hora;Auto;Ônibus", "<24>;$9;$2;;<24>;$7;0"), "NB=44 SB=28|heavy 8"},
		"days side by side":       {morning("2026-03-17,,2026-03-18\nTime,NBT,Time,NBT", "<24>,$9,<24>,$7"), "NBT=36|heavy 0\nNBT=28|heavy 0"},
		"a form's fields": {morning("Data:;17/03/2026;Pesquisador:;Equipe;Tempo:;Bom\nHora;Oeste;;Sul\n;Auto;Moto;Auto;Moto", "<24>;$9;$2;$7;$3"),
			"EB=44 NB=40|heavy 0"},
		"sizes under a class":          {morning("Hora;Autos;Caminhões;;Ônibus\n;;Leves;Pesados;Padron;Articulado", "<24>;$9;$2;$3;$4;$5"), "all=92|heavy 56"},
		"axles over movements":         {morning(";Autos;Caminhão 2 eixos\nHora;NBT;NBT", "<24>;$9;$2"), "NBT=44|heavy 8"},
		"a letter in a class":          {morning("Sentido: Norte\nHora;Carros P/U;Ônibus", "<24>;$9;$2"), "NB=44|heavy 8"},
		"cyclists over turns":          {morning(";Norte;;Ciclistas na ciclovia\nHora;Esquerda;Direita;Esquerda;Direita", "<24>;$9;$2;$5;$5"), "SBL=36 SBR=8|heavy 0"},
		"a title about cyclists":       {morning("Hora;NBT", "<24>;$9") + morning("Contagem de ciclistas na ciclovia\nHora;SBT", "<24>;$5"), "NBT=36|heavy 0"},
		"vehicles and pedestrians":     {morning("Vehicle and Pedestrian Count\nTime,NBT,Peds", "<24>,$9,$5"), "NBT=36|heavy 0"},
		"a total that differs":         {morning("Time,NBL,NBT,Total", "<24>,$2,$9,§12"), "NBL=8 NBT=36|heavy 0", "total-mismatch"},
		"one that omits a column":      {morning("Time,NBL,NBT,Total", "<24>,$2,$9,§9"), "NBL=8 NBT=36|heavy 0", "total-mismatch"},
		"a total with pedestrians":     {morning("Time,NBL,NBT,Peds,Total", "<24>,$2,$9,$3,§14"), "NBL=8 NBT=36|heavy 0"},
		"an approach's total":          {morning(",NB,,,SB\nTime,L,T,Total,L,T,Total", "<24>,$2,$9,§10,$3,$4,§7"), "NBL=8 NBT=36 SBL=12 SBT=16|heavy 0", "total-mismatch"},
		"a row lost above a total":     {morning("Time,NBT", "<24>,$9") + "Total,46\n", "NBT=36|heavy 0", "total-mismatch"},
		"others in the total":          {morning("Hora;Auto;Outros;Total", "<24>;$9;$2;§11"), "all=44|heavy 0"},
		"others outside it":            {morning("Hora;Auto;Outros;Total", "<24>;$9;$2;§9"), "all=36|heavy 0", "unknown-column"},
		"both directions":              {morning("Hora;Sentido Centro;Sentido Bairro;Ambos os sentidos\n;Auto;Auto;Auto", "<24>;$9;$7;§16"), "Sentido Centro=36 Sentido Bairro=28|heavy 0"},
		"both as a row":                {morning("Time,Direction,Count", "<24>,NB,$9\n<24>,Combined,$9"), "NB=36|heavy 0"},
		"two directions joined":        {morning("Time,NB,SB,NB & SB", "<24>,$9,$2,§11"), "NB=36 SB=8|heavy 0"},
		"two turns joined":             {morning("Time,NB Left/Thru,NB Right", "<24>,$9,$2"), "NBR=8|heavy 0", "unknown-column"},
		"passengers":                   {morning("Hora;Auto;Ônibus;Passageiros ônibus", "<24>;$9;$2;40"), "all=44|heavy 8", "unknown-column"},
		"speeds over directions":       {morning(",Volume,,Speed\nTime,NB,EB,NB,EB", "<24>,$9,0,30,30"), "NB=36|heavy 0", "unknown-column"},
		"equivalents":                  {morning("Hora;Auto;Auto eq;Ônibus;Ônibus eq", "<24>;$9;$9;$2;4"), "all=44|heavy 8"},
		"destinations under an origin": {morning(";Norte\nHora;Leste;Sul;Oeste", "<24>;$9;$2;$3"), "SBL=36 SBT=8 SBR=12|heavy 0"},
		"the same with to":             {morning(",From North\nTime,To East,To South", "<24>,$9,$2"), "SBL=36 SBT=8|heavy 0"},
		"toward a side":                {morning("Hora;Para o Sul", "<24>;$9"), "SB=36|heavy 0"},
		"directions with a stroke":     {morning("Time,N/B Left,W.B. Thru", "<24>,$9,$2"), "NBL=36 WBT=8|heavy 0"},
		"a total of people":            {morning("Time,NBT", "<24>,$9") + morning("Time,Peds,Bikes,Total", "<24>,$4,$2,§6"), "NBT=36|heavy 0"},
		"unassigned columns":           {morning(",Northbound,Unassigned\nTime,Thru,Thru", "<24>,$9,$50"), "NBT=36|heavy 0", "unknown-movement"},
		"unassigned rows":              {morning("Time,Approach,Count", "<24>,NB,$9\n<24>,Unassigned,$50"), "NB=36|heavy 0", "unknown-movement"},
	} {
		read, err := parse(c[0], Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := volumes(read); got != c[1] || rules(read) != c[2] {
			t.Errorf("%s: got %s with %v, want %s with %q", name, got, read.Findings, c[1], c[2])
		}
	}
	if _, err := parse(morning(";Segunda;;Terça\nHora;Auto;Moto;Auto;Moto", "<24>;$9;$2;$8;$3"), Options{}); err == nil || !strings.Contains(err.Error(), "days side by side") {
		t.Errorf("two days over one column of times: got %v", err)
	}
}

func TestStreetNamesSetNoDirection(t *testing.T) {
	for heading, want := range map[string]string{
		"West Street From East": "WB", "West Road From East": "WB", "Main St North From East": "WB", "S. Main St From West": "EB",
		"Main St (WB) From West": "EB", "NB Onramp From West": "EB", "Van Buren St NB": "NB", "North Leg Main St": "SB", "SB Main St": "SB",
		"Av. W3 Norte sentido Sul": "SB", "Rua Direita Sentido Norte": "NB", "Aproximação Norte - Av. Leste Oeste": "SB",
		"Av. Norte-Sul": "", "R. Norte": "", "North Road": "", "Avenida do Norte sentido Centro": "", "Aproximação Av. Norte": "",
		"I-95 SB Off Ramp": "", "NB Onramp": "", "From North Main Street": "", "Main St NE": "", "East West Highway": "",
	} {
		for _, sheet := range []string{
			morning("Hora;Aproximação;Movimento;Volume", "<24>;"+heading+";Esquerda;$9"),
			morning(";"+heading+";Oak\nTime;Left;Left", "<24>;$9;0"),
		} {
			m := mustParse(t, sheet, Options{}).Junctions[0].Movements[0]
			if _, directed := m.ID(); directed != (want != "") || directed && m.Approach != want || m.Turn != "L" {
				t.Errorf("%q: got %s, want %q", heading, m, want)
			}
		}
	}
}

// Each case takes the name from the message, as a user would, and must then be read without a doubt.
func TestAdviceWorks(t *testing.T) {
	block := func(title, count string) string { return morning(title+"\nTime,NBL,NBT", "<24>,0,"+count) }
	advice := regexp.MustCompile(`--read-as "([^"]+)=(?:MEANING|car)"`)
	classes := block("Cars", "$9") + block("Buses", "$2")
	sheets := workbook(t, [2]string{"Cars", block("Count", "$9")}, [2]string{"Tuk-tuks", block("Count", "$3")})
	for _, c := range [][3]string{
		{classes + block("Tuk-tuks", "$3"), "car", "NBT=56|heavy 8"},
		{classes + block("Tuk-tuks", "$3"), "ignore", "NBT=44|heavy 8"},
		{block("Tuk-tuks", "$3") + classes, "truck", "NBT=56|heavy 20"},
		{classes + block("Pedestrians", "$5") + block("Tuk-tuks", "$3"), "motorcycle", "NBT=56|heavy 8"},
		{classes + morning("Tuk-tuks", "<24>,0,$3"), "car", "NBT=56|heavy 8"},
		{sheets, "car", "NBT=48|heavy 0"},
		{sheets, "ignore", "NBT=36|heavy 0"},
		{morning(";Norte;;Sul\nHora;Auto;Kombi;Auto;Kombi", "<24>;$9;$2;$7;$3"), "truck", "SB=44 NB=40|heavy 20"},
		{morning("Hora;Autos;Especiais\n;;Tipo X", "<24>;$9;$2"), "bus", "all=44|heavy 8"},
		{morning("Time,NBT,Extra", "<24>,$9,$2"), "EBT", "NBT=36 EBT=8|heavy 0"},
		{morning("Time,NBT,Extra,Total", "<24>,$9,$2,§11"), "ignore", "NBT=36|heavy 0"},
		{morning(",NB,,Unassigned\nTime,L,T,L,T", "<24>,0,$9,$2,$3"), "ignore", "NBT=36|heavy 0"},
		{morning(",NB,,Driveway\nTime,L,T,L,T", "<24>,0,$9,$2,$3"), "EB", "NBT=36 EBL=8 EBT=12|heavy 0"},
		{morning("Time,Approach,Count", "<24>,NB,$9\n<24>,Unassigned,$50"), "ignore", "NB=36|heavy 0"},
		{morning("Time,Movement,Class,Count", "<24>,NBT,Car,$9\n<24>,NBT,Hovercraft,$2"), "car", "NBT=44|heavy 0"},
	} {
		var said string
		if read, err := parse(c[0], Options{}); err != nil {
			said = err.Error()
		} else if len(read.Findings) > 0 {
			said = read.Findings[0].Message.String()
		}
		name := advice.FindStringSubmatch(said)
		if name == nil {
			t.Errorf("want advice that leads to %s, got %q", c[2], said)
			continue
		}
		read, err := parse(c[0], Options{ReadAs: map[string]string{name[1]: c[1]}})
		if err != nil {
			t.Errorf("%s=%s: %v", name[1], c[1], err)
		} else if got := volumes(read); got != c[2] || len(read.Findings) > 0 {
			t.Errorf("%s=%s: got %s with %v, want %s", name[1], c[1], got, read.Findings, c[2])
		}
	}
}

func TestOtherAdviceWorks(t *testing.T) {
	dated := morning("Date,Time,NBT", "03/04/2026,<24>,$5")
	blankFirst := "Time,NBT\n10:00,\n10:15,1\n10:30,2\n10:45,3\n11:00,4\n"
	for _, c := range []struct {
		sheet, want string
		options     Options
	}{
		{dated, "1|2026-04-03|07:15|NBT=20", Options{Dates: "dmy"}},
		{dated, "1|2026-03-04|07:15|NBT=20", Options{Dates: "mdy"}},
		{blankFirst, "1||10:00|NBT=10", Options{}},
		{blankFirst, "1||10:15|NBT=10", Options{Times: "start"}},
		{morning("Time,North", "<24>,$5"), "1||07:15|NB=20", Options{Approaches: "toward"}},
		{morning("Time,Direction,Count", "<24>,North,$5"), "1||07:15|SB=20", Options{Approaches: "from"}},
	} {
		if got := digest(mustParse(t, c.sheet, c.options)); !strings.HasPrefix(got, c.want) {
			t.Errorf("%+v: got %s, want %s", c.options, got, c.want)
		}
	}
}
