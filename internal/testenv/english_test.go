package testenv

import "testing"

func TestEnglishIn(t *testing.T) {
	for _, leak := range []string{
		"Centro 1 and Centro 2", "método histogram", "Ready: os controladores", "período off-peak", "WB TR", "EBT",
		"Yellow", "1800 veh/h", "x.yaml: no such file", `o erro "the cycle is too short"`, "Mill Road, phase 2",
		PageText(t, `<button aria-label="Save the plan">Salvar</button>`),
	} {
		if EnglishIn(t, leak, "Mill Road") == nil {
			t.Errorf("found no English in %q", leak)
		}
	}
	NoEnglish(t, "Portuguese", `aviso short-yellow: o amarelo da fase 2 em Mill Road é curto; use --fit-crossings
A seguir: retime evaluate study.yaml --plan plan.yaml
plan.yaml:3: a chave `+"`cycle`"+` não aceita "long"
`+PageText(t, `<style>p { color: red }</style><p title="Ciclo">Defasagem</p>`), "Mill Road")
}
