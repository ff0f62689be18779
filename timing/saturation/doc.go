// Package saturation measures saturation flow (fluxo de saturação) and lost times from
// stop-line surveys, estimates it from published models, and fits local models.
//
// Equation numbers are those of Ferreira (2016), Análise de modelos simplificados para
// determinação do fluxo de saturação em interseções semaforizadas da cidade de Toledo-PR,
// UTFPR. Flows are in passenger-car units (PCU) per hour of green, for one lane.
//
// # Differences from the printed text of Ferreira (2016)
//
//   - Andrade's 1.25 is printed as 125, which contradicts the thesis's own results.
//   - Webster and Cobbe's constant is taken as 5 feet, from memory; the thesis uses metres. Its error of
//     39.58% is for that reading, so none is printed.
//   - Turner and Harahap's shares are taken in percent. As fractions they would put the model some 35%
//     above the Toledo lanes, not 18%.
package saturation

const secondsPerHour = 3600.0
