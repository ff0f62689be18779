package typed

// keys holds what people call each key in Portuguese.
var keys = glossary{
	"version": "versao", "name": "nome", "standard": "norma", "units": "unidades", "time_zone": "fuso, fuso horario",
	"speeds": "velocidades", "turns_on_red": "conversoes no vermelho", "cycle": "ciclo", "min": "minimo", "max": "maximo",
	"max_saturation": "saturacao maxima, grau de saturacao", "guesses": "suposicoes", "pcu": "ucp",
	"periods": "periodos", "period": "periodo", "pattern": "plano, numero do plano", "mode": "modo", "days": "dias",
	"start": "inicio, horario, hora", "date": "data", "dates": "datas", "plans": "planos", "study": "estudo",
	"counts": "contagens, contagem", "count": "contagem, quantidade, faixas, numero, numero de faixas",
	"file": "arquivo", "files": "arquivo, arquivos", "sheet": "planilha, aba", "method": "metodo", "model": "modelo",
	"intersections": "intersecoes, interseccoes, cruzamentos, semaforos", "intersection": "intersecao, cruzamento",
	"corridors": "corredores, corredor", "street": "via, rua", "control": "controle",
	"controlled_by": "controlado por, controlada por", "controller": "controlador", "address": "endereco", "location": "local",
	"locked": "travado, bloqueado", "cbd": "area central, centro",
	"approaches": "aproximacoes, aproximacao", "from": "de, origem, vem de", "length": "comprimento, extensao, distancia",
	"speed": "velocidade", "speed_limit": "velocidade maxima, limite de velocidade", "travel_time": "tempo de percurso",
	"grade": "declividade, inclinacao, greide, rampa", "clear_distance": "distancia de limpeza, distancia a percorrer",
	"exits": "saidas", "sign": "placa", "lanes": "faixas, faixa", "turns": "movimentos, movimento, conversoes, giros",
	"width": "largura", "storage": "armazenamento, baia, acomodacao", "saturation_flow": "fluxo de saturacao, saturacao",
	"survey": "pesquisa, levantamento", "green": "verde", "intergreen": "entreverdes", "interval": "intervalo",
	"permitted": "permitido, permitidos, permitidas, permissivo", "free": "livre", "on_red": "no vermelho", "share": "parcela",
	"start_loss": "perda inicial, tempo perdido inicial", "end_loss": "perda final, tempo perdido final",
	"crossings": "travessias, travessia, faixas de pedestres", "leg": "ramo, lado, perna", "push_button": "botoeira",
	"walking_speed": "velocidade de caminhada, velocidade do pedestre, velocidade",
	"conflicts":     "conflitos", "compatible": "compativeis",
	"phases": "fases, fase", "stages": "estagios, sequencia", "rings": "aneis", "coordinated": "coordenado, coordenada, coordenadas, coordenados",
	"number": "numero", "min_green": "verde minimo, verde de seguranca", "max_green": "verde maximo", "yellow": "amarelo",
	"all_red": "vermelho geral, vermelho de limpeza", "walk": "verde de pedestres, verde do pedestre",
	"flashing": "vermelho intermitente, intermitente, piscante", "passage": "extensao de verde",
	"peak_hour_factor": "fhp, fator de hora pico, fator hora pico, fator de pico", "heavy_percent": "pesados, veiculos pesados",
	"pedestrians": "pedestres", "volumes": "fluxos, volume", "routes": "rotas", "movement": "movimento",
	"timing": "programacao, tempos", "offset": "defasagem", "splits": "tempos, duracoes", "split": "tempo, duracao",
	"project": "projeto", "client": "cliente", "logo": "logotipo",
	"sidewalk": "calcada", "transit": "onibus", "highway": "rodovia", "extends": "estende, base",
}

// Key returns the one of a mapping's keys that a Portuguese word stands for. Keys are not
// read in Portuguese, so this is for hints.
func Key(text string, choices []string) (string, bool) {
	folded := fold(text)
	for _, choice := range choices {
		if keys.spells(choice, folded) {
			return choice, true
		}
	}
	if folded == "estagio" || folded == "estagios" { // where there are no `stages`, as in a lane group
		return Key("fases", choices)
	}
	return "", false
}
