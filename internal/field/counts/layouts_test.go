package counts

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"retime/internal/format/table"
)

func parse(text string, o Options) (*Counts, error) {
	sheets, err := table.Parse("counts.csv", []byte(text), o.Options)
	if err != nil {
		return nil, err
	}
	return FromSheets([][]*table.Sheet{sheets}, o)
}

func mustParse(t testing.TB, text string, o Options) *Counts {
	t.Helper()
	c, err := parse(text, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// digest spells each day's busiest hour, with its movements that have traffic.
func digest(c *Counts) string {
	var days []string
	for _, j := range c.Junctions {
		for _, day := range j.Days {
			peak, _ := day.Peak(WholeDay)
			var movements []string
			heavy := 0
			for m, movement := range j.Movements {
				if vehicles, _ := peak.Movement(m); vehicles.Total() > 0 {
					movements, heavy = append(movements, fmt.Sprintf("%s=%d", movement, vehicles.Total())), heavy+vehicles.Heavy()
				}
			}
			SortByMovement(movements, func(m string) string { return strings.Split(m, "=")[0] })
			days = append(days, fmt.Sprintf("%s|%s|%s|%s|heavy %d", j.ID, day.DateText(), Clock(peak.Start), strings.Join(movements, " "), heavy))
		}
	}
	return strings.Join(days, "\n")
}

func rules(c *Counts) string {
	var names []string
	for _, f := range c.Findings {
		names = append(names, f.Rule)
	}
	return strings.Join(names, " ")
}

// quarters repeats rows for five quarter-hours from a time. Each $n becomes n in the last
// four and 1 in the first, so that the peak hour starts with the second and sums to 4n.
// A total §n is blank in the first. The quarter's start is <24>, <12>, <ampm>, <br> or <4>, and its end <end> or <brend>.
func quarters(from int, rows string) string {
	var out strings.Builder
	for q := range 5 {
		at := (from + 15*q) % table.MinutesPerDay
		twelve := fmt.Sprintf("%d:%02d", (at/60+11)%12+1, at%60)
		pairs := []string{
			"<24>", Clock(at), "<end>", Clock(at + 15), "<12>", twelve, "<ampm>", twelve + []string{" AM", " PM"}[at/720],
			"<4>", strings.Replace(Clock(at), ":", "", 1), "<br>", strings.Replace(Clock(at), ":", "h", 1),
			"<brend>", strings.Replace(Clock(at+15), ":", "h", 1), "<h>", fmt.Sprint(at / 60), "<m>", fmt.Sprint(at % 60), "$", "", "§", "",
		}
		text := rows
		if q == 0 {
			text = regexp.MustCompile(`§\d+`).ReplaceAllString(text, "")
			parts := strings.Split(text, "$")
			for i := 1; i < len(parts); i++ {
				parts[i] = "1" + strings.TrimLeft(parts[i], "0123456789")
			}
			text = strings.Join(parts, "")
		}
		out.WriteString(strings.NewReplacer(pairs...).Replace(text) + "\n")
	}
	return out.String()
}

const seven, four = 7 * 60, 16 * 60

// The layouts are synthetic, made after those of count vendors, cities and Brazilian forms.
var layouts = []struct {
	name, sheet, want, warnings string
	options                     Options
}{
	{name: "Miovision, wide", sheet: `Study Name,Main St & Oak Ave
Start Date,03/17/2026
Start Time,7:00 AM
Site Code,1234
Leg,North,,,,,,,West,,,,,,,
Direction,Southbound,,,,,,,Eastbound,,,,,,,
Start Time,Right,Thru,Left,U-Turn,App Total,Peds CW,Peds CCW,Right,Thru,Left,U-Turn,App Total,Peds CW,Peds CCW,Int Total
` + quarters(seven, "2026-03-17 <24>:00,$2,$20,0,0,§22,$5,$6,0,$50,$3,0,§53,0,0,§75") + `Grand Total,9,81,0,0,90,21,25,0,201,13,0,214,0,0,304
% Approach,10%,90%,0%,0%,,,,0%,94%,6%,0%,,,,
Lights,9,80,0,0,89,,,0,200,13,0,213,,,302
Articulated Trucks,0,1,0,0,1,,,0,1,0,0,1,,,2
`, want: "Main St & Oak Ave|2026-03-17|07:15|EBL=12 EBT=200 SBT=80 SBR=8|heavy 0"},

	{name: "Miovision, long", sheet: "Time,Entry,Entry Direction,Exit,Exit Direction,Movement,Class,Volume\n" + quarters(seven,
		`2026-03-17 <24>:00,North Main St,North,Main St,South,Thru,Lights,$20
2026-03-17 <24>:00,North Main St,North,Main St,South,Thru,Single-Unit Trucks,$2
2026-03-17 <24>:00,North Main St,North,Main St,South,Thru,Articulated Trucks,$3
2026-03-17 <24>:00,North Main St,North,Main St,South,Thru,Bicycles on Road,$7
2026-03-17 <24>:00,North Main St,North,,,Peds CW,Pedestrians,$9
2026-03-17 <24>:00,Oak Ave,West,Main St,North,Left,Buses,$4`),
		want: "1|2026-03-17|07:15|EBL=16 SBT=100|heavy 36"},

	{name: "Quality Counts, one table for each kind", sheet: `Type of report: Tube Count - Volume Data
Intersection:,Main St,Oak Ave
Date:,3/17/2026
Peak Hour:,4:15 PM - 5:15 PM
ALL-VEHICLE VOLUMES
Time Period,NB Left,NB Thru,NB RTOR,NB Right,EB Thru,Total,Hourly Totals
` + quarters(four, "<ampm>,$5,$30,$2,$3,$60,§100,") + `
HEAVY-VEHICLE VOLUMES
Time Period,NB Left,NB Thru,NB Right,EB Thru,Total
` + quarters(four, "<ampm>,0,$2,0,$3,§5") + `
PEDESTRIAN VOLUMES
Time Period,North,South,East,West,Total
` + quarters(four, "<ampm>,$2,$2,$2,$2,§8") + `
BICYCLE VOLUMES
Time Period,NB Left,NB Thru,NB Right,EB Thru,Total
` + quarters(four, "<ampm>,0,$4,0,0,$4"),
		want: "Main St & Oak Ave|2026-03-17|16:15|NBL=20 NBT=120 NBR=20 EBT=240|heavy 20", warnings: "unlikely-count"}, // 1, then 60

	{name: "IDAX", sheet: `Date: Tue 03/10/2026
Two-Hour Count Summaries
Interval Start,,N 45th St,,,,East Ave,,,,15-min Total,Rolling One Hour
,,Eastbound,,,,Northbound,,,,,
,,UT,LT,TH,RT,UT,LT,TH,RT,,
` + quarters(four, "<ampm>,,0,$5,$40,0,0,0,$9,$2,§56,0") + `Count Total,,0,21,161,0,0,0,37,9,228,0
Peak Hour,All,0,20,160,0,0,0,36,8,224,0
,HV,0,1,2,0,0,0,0,0,3,0
`, want: "1|2026-03-10|16:15|NBT=36 NBR=8 EBL=20 EBT=160|heavy 0"},

	{name: "Petra", sheet: `File Name:,main.ppd
Start Date:,3/17/2026
Start Time:,7:00:00 AM
Site Code:,00000001
Groups Printed- Cars - Trucks
,MAIN ST From North,,,,,OAK AVE From West,,,,,
Start Time,Right,Thru,Left,Peds,App. Total,Right,Thru,Left,Peds,App. Total,Int. Total
` + quarters(seven, "<ampm>,$2,$20,0,$4,§26,0,$50,$3,0,§53,§79") + "*** BREAK ***\nTotal,9,81,0,17,107,0,201,13,0,214,321\nApprch %,8.4,75.7,0,15.9,,0,93.9,6.1,0,,\n",
		want: "1|2026-03-17|07:15|EBL=12 EBT=200 SBT=80 SBR=8|heavy 0"},

	{name: "open data, by leg and class", sheet: "_id,count_id,count_date,location_name,longitude,latitude,px,start_time,end_time,n_appr_cars_r,n_appr_cars_t,s_appr_truck_l,e_appr_bus_t,n_appr_peds,w_appr_bike\n" +
		quarters(seven, "1,77,2026-03-17,King St / Bay St,-79.4,43.6,12,2026-03-17T<24>:00,2026-03-17T<end>:00,$2,$20,$3,$4,$50,$9"),
		want: "King St / Bay St|2026-03-17|07:15|NBL=12 SBT=80 SBR=8 WBT=16|heavy 28"},

	{name: "open data, times that end their interval", sheet: "location,time_end,sb_cars_t,eb_cars_l,nx_peds,nx_other\n" + quarters(seven, "A,2026-03-17 <end>:00-05:00,$20,$2,$9,0"),
		want: "A|2026-03-17|07:15|EBL=8 SBT=80|heavy 0"},

	{name: "long, two junctions and two days", sheet: "Intersection,Date,Time,Direction,Movement,Count\n" + quarters(seven,
		"a,03/04/2026,<24>,North,Left,$5\nb,03/04/2026,<24>,WB,Through,$6\na,03/05/2026,<24>,North,Left,$7"),
		want: "a|2026-03-04|07:15|NBL=20|heavy 0\na|2026-03-05|07:15|NBL=28|heavy 0\nb|2026-03-04|07:15|WBT=24|heavy 0"},

	{name: "long, movement in one word, hour and minute apart", sheet: "hour,minute,movement,cars,trucks,total\n" + quarters(seven, "<h>,<m>,NBL,$5,$2,$7\n<h>,<m>,SWR,$3,0,$3"),
		want: "1||07:15|NBL=28 SWR=12|heavy 8", warnings: "total-mismatch"},

	{name: "volume that includes its trucks", sheet: "Start,End,Approach,Turn,Volume,Heavy,Pedestrians\n" + quarters(seven, "<24>,<end>,EB,T,$50,$5,$9"),
		want: "1||07:15|EBT=200|heavy 20"},

	{name: "UTDF, with a column that is not known", sheet: "DATE,TIME,INTID,NBL,NBT,Other\n" + quarters(seven, `03/04/2026,="<4>",12,*,$9,$5,`),
		want: "12|2026-03-04|07:15|NBT=36|heavy 0", warnings: "unknown-column"},

	{name: "a column explained by the user", sheet: "Time,Movement,Cars,Kombi,Speed\n" + quarters(seven, "<24>,NBT,$9,$5,$40"),
		options: Options{ReadAs: map[string]string{"kombi": "light truck", "Speed": "ignore"}}, want: "1||07:15|NBT=56|heavy 20"},

	{name: "headings over the middle of their turns", sheet: ",,Northbound,,,Southbound,\nTime,L,T,R,L,T,R\n" + quarters(seven, "<24>,$2,$3,$4,$5,$6,$7"),
		want: "1||07:15|NBL=8 NBT=12 NBR=16 SBL=20 SBT=24 SBR=28|heavy 0"},

	{name: "three rows of headings", sheet: `Local: Av. Brasil x Rua Sete;;;;;;;
Data:;04/03/2026
Período;Aproximação Norte;;;;Sentido Leste;;Total
;Esquerda;;Em frente;;Direita;;
;Auto;Ônibus;Auto;Ônibus;Auto;Ônibus;
` + quarters(four, "<br> às <brend>;$5;$2;$30;0;$4;0;§41") + "Total;21;9;121;0;17;0;168\n",
		want: "Av. Brasil x Rua Sete|2026-03-04|16:15|EBR=16 SBL=28 SBT=120|heavy 8"},

	{name: "letters in Portuguese", sheet: "Horário;L;;;O;;\n;E;F;D;E;F;D\n" + quarters(seven, "<24>;$2;$3;$4;$5;$6;$7"),
		want: "1||07:15|EBL=20 EBT=24 EBR=28 WBL=8 WBT=12 WBR=16|heavy 0"},

	{name: "merged cells down a long form, with subtotals", sheet: "Horário;Aproximação;Movimento;Leves;Caminhão 2 eixos;Caminhão 3 eixos;Bicicleta;UCP\n" +
		quarters(seven, "<24>-<end>;Oeste;Em frente;$30;$2;$3;$4;40,5\n;;Direita;$5;;;;5\n;Sul;Retorno;$2;;;;2\n;;Pedestres;$8;;;;\n;Total;;$37;$2;$3;$4;47,5"),
		want: "1||07:15|NBU=8 EBT=140 EBR=20|heavy 20"},

	{name: "origin and destination", sheet: "Hora;Origem;Destino;Veículos\n" + quarters(seven, "<24>;Norte;Sul;$20\n<24>;Norte;Leste;$3\n<24>;Oeste;Sul;$4"),
		want: "1||07:15|EBR=16 SBL=12 SBT=80|heavy 0"},

	{name: "origin and destination as headings", sheet: "Hora;Norte-Sul;N-O;Leste para Sul\n" + quarters(seven, "<24>;$20;$3;$4"),
		want: "1||07:15|SBT=80 SBR=12 WBL=16|heavy 0"},

	{name: "a row for each lane", sheet: "Time,Approach,Lane,Count\n" + quarters(seven, "<24>,Approach A,1,$5\n,Approach A,2,$5\n,Approach A,Total,$10"),
		want: "1||07:15|Approach A=40|heavy 0"},

	{name: "streets whose names are trade words", sheet: ",Rolling Hills Rd,,All Saints Crossing,\n,Northbound,,Eastbound,\nTime,Left,Thru,Left,Thru\n" +
		quarters(seven, "<24>,$2,$3,$4,$5"), want: "1||07:15|NBL=8 NBT=12 EBL=16 EBT=20|heavy 0"},
	{name: "the same as labels", sheet: "Time,Approach,Count\n" + quarters(seven, "<24>,All Saints Rd,$2\n<24>,Eagle Crossing,$3\n<24>,Rolling Hills Rd NB,$4"),
		want: "1||07:15|All Saints Rd=8 Eagle Crossing=12 NB=16|heavy 0", warnings: "unknown-movement unknown-movement"},
	{name: "titles that narrow nothing", sheet: "Type:,Video\nMovement:,All\nFrom: 7:00,To: 9:00\nCounted at 15 minute intervals\nTime,NB,SB\n" + quarters(seven, "<24>,$2,$3"),
		want: "1||07:15|NB=8 SB=12|heavy 0"},
	{name: "origin and destination in letters", sheet: "Horário;Movimento;Volume\n" + quarters(seven, "<24>;O-L;$2\n<24>;N-S;$3\n<24>;S-O;$4"),
		want: "1||07:15|NBL=16 EBT=8 SBT=12|heavy 0"},
	{name: "a movement that is not known", sheet: "Time,Approach,Turn,Count\n" + quarters(seven, "<24>,NB,Driveway,$2"),
		want: "1||07:15|NB Driveway=8|heavy 0", warnings: "unknown-movement"},
	{name: "midnight without its time", sheet: "Timestamp,NBT\n2026-03-17,9\n2026-03-17 00:15,9\n2026-03-17 00:30,9\n2026-03-17 00:45,9\n",
		want: "1|2026-03-17|00:00|NBT=36|heavy 0"},
	{name: "times from a database", sheet: "Date,Time,NBT\n" + quarters(seven, "2026-03-17 00:00:00,1899-12-30 <24>:00,$5"), want: "1|2026-03-17|07:15|NBT=20|heavy 0"},
	{name: "hours as numbers", sheet: "Hour,NBT\n6,10\n7,30\n8,20\n", want: "1||07:00|NBT=30|heavy 0"},
	{name: "a class over each set of movements", sheet: ",Cars,,Trucks,\nTime,NBL,NBT,NBL,NBT\n" + quarters(seven, "<24>,$5,$9,0,$2"), want: "1||07:15|NBL=20 NBT=44|heavy 8"},
	{name: "no name over the times", sheet: ",NB Left,NB Thru\n" + quarters(seven, "<ampm>,$5,$9"), want: "1||07:15|NBL=20 NBT=36|heavy 0"},
	{name: "a unit under each name", sheet: "Time,NBL (veh/15 min),Cars [veh] NBT\n" + quarters(seven, "<24>,$5,$9"), want: "1||07:15|NBL=20 NBT=36|heavy 0"},
	{name: "a range over two columns and a word", sheet: "Período;;;Autos;Ônibus\n" + quarters(seven, "<24>;às;<end>;$9;$2"), want: "1||07:15|all=44|heavy 8"},

	{name: "numbered movements", sheet: ";;Mov. 1;;Mov. 2;\nInício;Fim;Autos;Ônibus;Autos;Ônibus\n" + quarters(seven, "<24>;<end>;$20;$2;$10;0"),
		want: "1||07:15|Mov. 1=88 Mov. 2=40|heavy 8"},

	{name: "one numbered movement placed by the user", sheet: "Hora;Mov. 1;Mov. 2\n" + quarters(seven, "<24>;$5;$6"),
		options: Options{ReadAs: map[string]string{"Mov. 1": "EBT"}}, want: "1||07:15|EBT=20 Mov. 2=24|heavy 0"},

	{name: "bare numbers for movements", sheet: "Horário;1;2;3;Total\n" + quarters(seven, "<24>;$20;$2;$10;§32"),
		want: "1||07:15|1=80 2=8 3=40|heavy 0"},

	{name: "a form for each movement", sheet: "Cruzamento: P1\nAproximação: Oeste;Movimento: Direita\nHorário;Auto;Moto\n" + quarters(seven, "<24>;$5;$2") +
		"\nAproximação: Sul;Movimento: Em frente\nHorário;Auto;Moto\n" + quarters(seven, "<24>;$9;0"),
		want: "P1||07:15|NBT=36 EBR=28|heavy 0"},

	{name: "streets with no direction", sheet: ",Main St,,Main St,\nTime,Left,Thru,Left,Thru\n" + quarters(seven, "<24>,$2,$3,$4,$5"),
		want: "1||07:15|Main St L=8 Main St T=12 Main St (2) L=16 Main St (2) T=20|heavy 0"},

	{name: "times along the top", sheet: "Approach,Turn,7:00-7:15,7:15-7:30,7:30-7:45,7:45-8:00,8:00-8:15,Total\nNB,Left,1,5,5,5,5,21\nEB,Thru,1,9,9,9,9,37\n",
		want: "1||07:15|NBL=20 EBT=36|heavy 0"},

	{name: "12-hour clock with no am or pm", sheet: "Time,NBT\n" + quarters(seven, "<12>,$5") + quarters(four, "<12>,$9"),
		want: "1||16:15|NBT=36|heavy 0"},

	{name: "12-hour clock through noon", sheet: "Time,NBT\n" + quarters(12*60+15, "<12>,$5"), want: "1||12:30|NBT=20|heavy 0"},

	{name: "afternoon alone on a 12-hour clock", sheet: "Time,NBT\n" + quarters(four, "<12>,$5"), want: "1||04:15|NBT=20|heavy 0", warnings: "early-count"},
	{name: "the same, said to be pm", sheet: "Time,NBT\n" + quarters(four, "<12>,$5"), options: Options{Afternoon: true}, want: "1||16:15|NBT=20|heavy 0"},

	{name: "past midnight under one date", sheet: "Date: 2026-03-17\nTime,NBT\n" + quarters(22*60+45, "<24>,$5") + quarters(0, "<24>,$9"),
		want: "1|2026-03-17|23:00|NBT=20|heavy 0\n1|2026-03-18|00:15|NBT=36|heavy 0"},

	{name: "a date as a title between rows", sheet: "17 March 2026\nTime,NBT\n" + quarters(seven, "<24>,$5") + "18 March 2026\n" + quarters(seven, "<24>,$9"),
		want: "1|2026-03-17|07:15|NBT=20|heavy 0\n1|2026-03-18|07:15|NBT=36|heavy 0"},

	{name: "an hour's subtotal as a range", sheet: "Interval,NBT\n" + quarters(seven, "<24>-<end>,$5") + "07:00-08:00,16\n", want: "1||07:15|NBT=20|heavy 0"},
	{name: "ranges that end a minute early", sheet: "Interval,NBT\n7:00-7:14,1\n7:15-7:29,2\n7:30-7:44,3\n7:45-7:59,4\n", want: "1||07:00|NBT=10|heavy 0"},
	{name: "a repeated row", sheet: "Time,NBT\n" + quarters(seven, "<24>,$5") + "07:30,5\n", want: "1||07:15|NBT=20|heavy 0", warnings: "duplicate-row"},
	{name: "rows in reverse", sheet: "Time,NBT\n08:00,5\n07:45,5\n07:30,5\n07:15,5\n07:00,1\n", want: "1||07:15|NBT=20|heavy 0"},
	{name: "a gap inside the busiest hour", sheet: "Time,NBT\n07:00,90\n07:15,90\n07:45,90\n08:00,1\n08:15,1\n08:30,1\n", want: "1||07:45|NBT=93|heavy 0", warnings: "count-gap"},
	{name: "a lost cell", sheet: "Time,NBT,SBT\n07:00,9,9\n07:15,,9\n07:30,9,9\n07:45,9,9\n", want: "1||07:00|NBT=27 SBT=36|heavy 0", warnings: "blank-count count-gap"},
	{name: "a row of sums with no label", sheet: "Time,NBT\n" + quarters(seven, "<24>,$5") + ",21\n", want: "1||07:15|NBT=20|heavy 0", warnings: "skipped-row"},
	{name: "hourly totals", sheet: "Hour,Northbound,Southbound,Total\n07:00,100,50,150\n08:00,\"1,200\",60,1260\n", want: "1||08:00|NB=1200 SB=60|heavy 0"},
}

func TestLayouts(t *testing.T) {
	for _, l := range layouts {
		t.Run(l.name, func(t *testing.T) {
			c := mustParse(t, l.sheet, l.options)
			if got := digest(c); got != l.want {
				t.Errorf("got\n%s\nwant\n%s", got, l.want)
			}
			if rules(c) != l.warnings {
				t.Errorf("got the warnings %v, want %q", c.Findings, l.warnings)
			}
		})
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for sheet, want := range map[string]string{
		"Date,Time,NBT\n" + quarters(seven, "03/04/2026,<24>,$5"):                `counts.csv:2: "03/04/2026" may be 3 April or 4 March; say which with --dates`,
		"Date,Time,NBT\n13/04/2026,07:00,1\n04/13/2026,07:15,1\n":                "counts.csv:3: \"04/13/2026\" cannot be in the order dmy",
		"Date,Time,NBT\nsoon,07:00,1\n":                                          `"soon" is not a date`,
		"Time,NBT\n07:00,1\n07:15,2\n07:00,3\n":                                  "counts.csv:4: NBT at 07:00 is counted as 3 here and as 1 in counts.csv:2",
		"Time,NBT\n06:00,1\n07:00,1\n09:00,1\n06:00,2\n":                         "counted as 2 here and as 1",
		"Time,NBT\n07:00,1\n07:75,2\n":                                           `counts.csv:3: "07:75" is not a time`,
		"Time,NBT\n07:00,1\n07:15,-2\n":                                          `counts.csv:3: column "NBT": -2 is not a whole number`,
		"Time,NBT\n07:00,1\n07:15,2.5\n":                                         "2.5 is not a whole number",
		"Time,NBT\n07:00,1\n07:15,#REF!\n":                                       `"#REF!" is not a number`,
		"Time,NBT\n07:00,1\n07:15,n/a\n":                                         `"n/a" is not a number`,
		"Time,NBT\n07:00,1\n07:07,2\n":                                           "7 minutes apart",
		"Time,NBT\n07:00,1\n":                                                    "only one time",
		"Time,Left,Thru,Left,Thru\n" + quarters(seven, "<24>,$5,$5,$5,$5"):       "two columns both count L",
		"Time,Movement,Class,Count\n" + quarters(seven, "<24>,NBT,Hovercraft,2"): `"Hovercraft" is not a known class`,
		"Time,Widgets\n" + quarters(seven, "<24>,$5"):                            `column "Widgets" holds numbers`,
		"Time,NBT\n" + quarters(seven, "<24>,0"):                                 "no vehicle was counted",
		"name,age\nAna,31\n":                                                     "no counts found",
	} {
		if _, err := parse(sheet, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", sheet, err, want)
		}
	}
}

func workbook(t *testing.T, sheets ...[2]string) string {
	book := excelize.NewFile()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet[0])
		check(err)
		for r, line := range strings.Split(sheet[1], "\n") {
			check(book.SetSheetRow(sheet[0], fmt.Sprint("A", r+1), new(strings.Split(line, ","))))
		}
		check(book.MergeCell(sheet[0], "B1", "C1"))
	}
	data, err := book.WriteToBuffer()
	check(err)
	return data.String()
}

func TestWorkbooks(t *testing.T) {
	counted := func(from int, cells string) string {
		return ",Northbound,\nTime,Left,Thru\n" + quarters(from, "<24>,"+cells)
	}
	for want, sheets := range map[string][][2]string{
		"Main & Oak|2026-03-17|07:15|NBL=28 NBT=80|heavy 8": {
			{"Information", "Intersection Name,Main & Oak\nDate,2026-03-17\nPrinted,2026-04-01"},
			{"Totals", counted(seven, "$7,$29")}, {"Lights", counted(seven, "$5,$20")},
			{"Buses", counted(seven, "$2,0")}, {"Bicycles on Road", counted(seven, "0,$9")},
		},
		"1||16:15|NBL=24 NBT=120|heavy 0":                                   {{"Manhã", counted(seven, "$5,$20")}, {"Tarde", counted(four, "$6,$30")}},
		"P1||07:15|NBL=20 NBT=80|heavy 0\nP2||07:15|NBL=24 NBT=120|heavy 0": {{"P1", counted(seven, "$5,$20")}, {"P2", counted(seven, "$6,$30")}},
		"1||07:15|NBL=24 SBL=20|heavy 0": {
			{"Norte", "Hora,Esquerda\n" + quarters(seven, "<24>,$5")}, {"Sul", "Hora,Esquerda\n" + quarters(seven, "<24>,$6")},
		},
	} {
		if got := digest(mustParse(t, workbook(t, sheets...), Options{})); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, l := range layouts {
		f.Add(l.sheet)
	}
	f.Fuzz(func(t *testing.T, sheet string) {
		c, err := parse(sheet, Options{})
		if err != nil {
			return
		}
		Periods(c.Junctions, 8)
		for _, j := range c.Junctions {
			for _, day := range j.Days {
				if peak, ok := day.Peak(WholeDay); ok && Factor(peak.Volume, peak.Peak15) > 1 {
					t.Errorf("a peak-hour factor above 1 in %q", sheet)
				}
			}
		}
	})
}
