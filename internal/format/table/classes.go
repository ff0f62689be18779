package table

import (
	"slices"
	"strings"

	"retime/timing/saturation"
)

// Words is a set of [Key] words.
type Words map[string]bool

// NewWords makes a set of the words in a text.
func NewWords(text string) Words {
	set := Words{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}

// Any reports whether the set has one of the words.
func (w Words) Any(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return w[word] })
}

// All reports whether there are words, and the set has every one.
func (w Words) All(words []string) bool {
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !w[word] })
}

var (
	carWords = NewWords(`car cars auto autos automobile automobiles automovel automoveis carro carros passeio pc taxi taxis
		van vans pickup pickups suv lgv utilitario utilitarios caminhonete caminhonetes camionete camioneta`)
	motorcycleWords = NewWords("motorcycle motorcycles motorbike motorbikes mc moto motos motocicleta motocicletas motoneta")
	busWords        = NewWords("bus buses busses coach coaches onibus oni brt coletivo coletivos")
	minibusWords    = NewWords("minibus minibuses microbus microonibus micro mini")
	truckWords      = NewWords("truck trucks caminhao caminhoes cam carreta carretas hgv hv semi semis trailer trailers")
	heavyWords      = NewWords("heavy heavies pesado pesados articulated")
	lightWords      = NewWords("light lights leve leves passenger")
	mediumWords     = NewWords("medium mediums medio medios single su vuc")
)

// IsClassWord reports whether [Classes] reads a word.
func IsClassWord(word string) bool {
	return carWords[word] || motorcycleWords[word] || busWords[word] || minibusWords[word] ||
		truckWords[word] || heavyWords[word] || lightWords[word] || mediumWords[word]
}

// Classes returns the vehicle classes that a name covers, cars first. A truck of no
// stated size is heavy.
func Classes(name string) []saturation.Class {
	words := strings.Fields(Key(name))
	truck, bus, heavy := truckWords.Any(words), busWords.Any(words), heavyWords.Any(words)
	light, medium, mini := lightWords.Any(words), mediumWords.Any(words), minibusWords.Any(words)
	var classes []saturation.Class
	for class, named := range []bool{
		saturation.Car:        carWords.Any(words) || light && !truck && !bus,
		saturation.Motorcycle: motorcycleWords.Any(words),
		saturation.LightTruck: truck && light || medium && (truck || !bus),
		saturation.HeavyTruck: truck && !light && !medium || heavy && (truck || !bus),
		saturation.Minibus:    mini,
		saturation.Bus:        bus && !mini,
	} {
		if named {
			classes = append(classes, saturation.Class(class))
		}
	}
	return classes
}
